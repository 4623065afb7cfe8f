// The code switch's memory, folded mathematics, previews of links, and figures that move.
(() => {
  const statics = new URL(".", document.currentScript.src);
  const loading = {};

  // Over file:// a page may load scripts, and nothing else.
  function load(url) {
    return (loading[url] ??= new Promise((resolve, reject) => {
      const script = Object.assign(document.createElement("script"), { src: url, onload: resolve, onerror: reject });
      document.head.append(script);
    }));
  }

  function rememberSwitch() {
    const box = document.getElementById("show-code");
    try {
      box.checked = localStorage.getItem("formaldemog-code") === "shown";
      box.addEventListener("change", () => localStorage.setItem("formaldemog-code", box.checked ? "shown" : "hidden"));
    } catch {
      // With storage forbidden, the switch still works for this page.
    }
  }

  function typesetWhenOpened() {
    async function typeset(details) {
      await MathJax.startup?.promise;
      if (details.open && details.querySelector(".math")) await MathJax.typesetPromise?.([...details.children]);
    }
    document.addEventListener("toggle", ({ target }) => typeset(target), { capture: true });
    document.querySelectorAll("details[open]").forEach(typeset);
  }

  function previewLinks() {
    const card = Object.assign(document.createElement("div"), { id: "preview", role: "tooltip", hidden: true });
    document.body.append(card);
    let current, timer, touched;

    function hide() {
      clearTimeout(timer);
      current?.removeAttribute("aria-describedby");
      current = null;
      card.hidden = true;
    }

    async function show(link) {
      current = link;
      await load(new URL("previews.js", statics));
      const html = window.bookPreviews[link.getAttribute("href")];
      if (current !== link) return;
      if (!html) return hide();
      await MathJax.startup?.promise;
      MathJax.typesetClear?.([card]);
      card.innerHTML = html;
      Object.assign(card.style, { left: 0, top: 0, visibility: "hidden" });
      card.hidden = false;
      await MathJax.typesetPromise?.([card]);
      const at = link.getBoundingClientRect();
      const below = at.bottom + card.offsetHeight + 12 < innerHeight;
      card.style.left = `${Math.max(8, Math.min(at.left - 30, innerWidth - card.offsetWidth - 8))}px`;
      card.style.top = `${below ? at.bottom + 6 : Math.max(8, at.top - card.offsetHeight - 6)}px`;
      card.style.visibility = "";
      link.setAttribute("aria-describedby", "preview");
    }

    const linkAt = (event) => event.target.closest?.("article a[href*='.html']:not(.plain)");
    function follow(event) {
      if (event.pointerType === "touch" || (touched && event.type === "focusin")) return;
      const link = linkAt(event);
      clearTimeout(timer);
      if (card.contains(event.target) || (link && link === current)) return;
      timer = setTimeout(() => (link ? show(link) : hide()), 150);
    }
    document.addEventListener("pointerover", follow);
    document.addEventListener("focusin", follow);
    document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
    // Giving a link the focus scrolls to it, which must not cancel its preview.
    document.addEventListener("scroll", () => {
      const focused = linkAt({ target: document.activeElement });
      if (!focused || (current && focused !== current)) hide();
    });
    // A finger cannot hover: the first tap previews, and the second follows the link.
    document.addEventListener("pointerdown", (event) => (touched = event.pointerType === "touch"));
    document.addEventListener("click", (event) => {
      const link = linkAt(event);
      if (touched && link?.matches(".ref, .term, .status[href*='#']") && link !== current) {
        event.preventDefault();
        show(link);
      } else if (!card.contains(event.target)) hide();
    });
  }

  // Plotly draws the curves. The slider is the browser's own, which a keyboard can work.
  async function move(figure) {
    await Promise.all([load(new URL("plotly.min.js", statics)), load(figure.dataset.moving)]);
    const { data, layout, config } = structuredClone(window.bookPlots[figure.dataset.moving]);
    const [{ steps, active, currentvalue }] = layout.sliders;
    const still = figure.querySelector("img");
    const box = Object.assign(document.createElement("div"), { className: "moving" });
    box.innerHTML = `<div class="plot" role="img"></div><label><span>${currentvalue.prefix}</span>
      <input type="range" min="0" max="${steps.length - 1}" value="${active}"><output></output></label>`;
    const [plot, input, output] = [".plot", "input", "output"].map((part) => box.querySelector(part));
    plot.ariaLabel = still.alt;
    const name = () => (output.textContent = input.ariaValueText = steps[input.value].label);
    const height = Math.max(still.height, 0.75 * (layout.height - 90));
    const font = { ...layout.font, size: still.width < 450 ? 11 : layout.font.size };
    plot.style.height = `${height}px`;
    name();
    still.after(box);
    await Plotly.newPlot(plot, data, { ...layout, sliders: [], width: undefined, height, font }, config);
    input.addEventListener("input", () => {
      name();
      Plotly.restyle(plot, structuredClone(steps[input.value].args[0]));
    });
  }

  function moveFigures() {
    const watcher = new IntersectionObserver((changes) => {
      for (const { target } of changes.filter((change) => change.isIntersecting)) {
        watcher.unobserve(target);
        move(target);
      }
    }, { rootMargin: "300px" });
    document.querySelectorAll("figure[data-moving]").forEach((figure) => watcher.observe(figure));
  }

  document.addEventListener("DOMContentLoaded", () => {
    rememberSwitch();
    typesetWhenOpened();
    previewLinks();
    moveFigures();
  });
})();
