// A desk under each problem. Every verdict is Python's, and all text is set as text, never as HTML.
(() => {
  const checker = window.formaldemogChecker;
  const SIGNS = { "=": "=", "<": "<", "<=": "≤", ">": ">", ">=": "≥" };
  const TEX_SIGNS = { "<=": "\\le", ">=": "\\ge" };
  const STATUS = { proved: "✓ proved", checked: "only checked numerically", argued: "argued in words" };
  const PREVIEW_SECONDS = 10;

  function make(tag, properties = {}, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children.filter(Boolean));
    return element;
  }
  const button = (label, onclick) => make("button", { type: "button", onclick }, label);
  const maths = (tex) => make("span", { className: "math", textContent: `\\(${tex}\\)` });
  const code = (text) => make("code", { textContent: text });
  // Only the book's own words are searched for mathematics.
  const prose = (text) => text.split("$").map((part, index) => (index % 2 ? maths(part) : part));

  let typesetting = Promise.resolve();
  function show(element, ...children) {
    window.MathJax?.typesetClear?.([element]);
    element.replaceChildren(...children.filter(Boolean));
    const formulas = [...element.querySelectorAll(".math")];
    if (!formulas.length) return; // each call of MathJax has the whole page styled again
    typesetting = typesetting
      .then(() => window.MathJax?.typesetPromise?.(formulas.filter((f) => f.isConnected)))
      .catch(console.error);
  }

  function hash(text) {
    let value = 0;
    for (const letter of text) value = (Math.imul(value, 31) + letter.codePointAt(0)) | 0;
    return (value >>> 0).toString(36);
  }

  class Desk {
    constructor(box) {
      this.box = box;
      this.problem = JSON.parse(box.dataset.problem);
      // By content: work on a problem that has since changed is not offered as right.
      this.key = `formaldemog-problem-${hash(this.problem.symbols + this.problem.call)}`;
      this.state = { steps: [], draft: {}, hints: 0, revealed: 0, ...this.stored() };
      this.hints = make("ol", { className: "problem-hints", ariaLive: "polite" });
      this.solution = make("div", { className: "problem-solution", ariaLive: "polite" });
      this.opener = checker.available && button("", () => this.toggle());
      this.hinter = button("", () => this.reveal("hints", this.problem.hints));
      this.solver = button("", () => this.reveal("revealed", this.problem.solution));
      const buttons = make("div", { className: "problem-buttons" }, this.opener, this.hinter, this.solver);
      this.root = make("div", { className: "problem-desk" }, buttons, this.hints, this.solution);
      box.append(this.root);
      this.drawHelp();
      if (this.opener && (this.state.steps.length || this.state.draft.line)) this.build();
      this.drawOpener();
    }

    stored() {
      try {
        const state = JSON.parse(localStorage.getItem(this.key));
        return state.steps.every((step) => step.fields.line) && state.draft ? state : {};
      } catch {
        return {};
      }
    }

    save() {
      try {
        localStorage.setItem(this.key, JSON.stringify(this.state));
      } catch {
        if (this.unsaved) this.unsaved.hidden = false;
      }
    }

    reveal(kind, all) {
      this.state[kind] = (this.state[kind] + 1) % (all.length + 1);
      this.save();
      this.drawHelp();
    }

    drawHelp() {
      const { hints, solution } = this.problem;
      const { hints: given, revealed } = this.state;
      const label = (element, count, all, first, next, last) => {
        element.hidden = !all.length;
        element.textContent = count === 0 ? first : count < all.length ? next : last;
      };
      label(this.hinter, given, hints, "Hint", "Next hint", "Hide hints");
      label(this.solver, revealed, solution, "Solution", "Next line of the solution", "Hide solution");
      show(this.hints, ...hints.slice(0, given).map((hint) => make("li", {}, ...prose(hint))));
      const rows = solution.slice(0, revealed).map((step) => this.row(step, ...prose(step.fields.reason)));
      show(this.solution, ...(revealed ? [make("b", {}, "The book's solution"), this.row(this.problem.start), ...rows] : []));
    }

    row({ tex, fields }, ...aside) {
      const relation = fields?.relation ?? "=";
      const sign = this.problem.equations ? "\\Rightarrow\\;" : (TEX_SIGNS[relation] ?? relation);
      const line = maths(`\\displaystyle ${fields ? `{}${sign} ` : ""}${tex}`);
      const reason = make("span", { className: "problem-reason" }, ...aside);
      return make("div", { className: "problem-row" }, line, reason);
    }

    drawOpener() {
      if (!this.opener) return;
      const open = Boolean(this.form && !this.form.hidden);
      const solved = this.state.steps.some((step) => step.solved);
      this.opener.textContent = open ? "Put it away" : solved ? "✓ Solved" : "Try it";
      this.opener.ariaExpanded = String(open);
    }

    toggle() {
      if (this.form) this.form.hidden = !this.form.hidden;
      else this.build();
      this.drawOpener();
      if (!this.form.hidden) this.field("line").focus();
    }

    field(name) {
      return this.form.elements[name];
    }

    fields() {
      const entries = [...new FormData(this.form)].map(([name, text]) => [name, text.trim()]);
      return Object.fromEntries(entries.filter(([, text]) => text));
    }

    fill(fields) {
      this.form.reset();
      for (const [name, text] of Object.entries(fields)) {
        if (this.field(name)) this.field(name).value = text;
      }
      this.moves.open = [...this.moves.querySelectorAll("input")].some((input) => input.value);
      this.state.draft = this.fields();
    }

    build() {
      const { problem } = this;
      const input = (name, ariaLabel, placeholder = ariaLabel) =>
        make("input", { name, ariaLabel, placeholder, autocomplete: "off", autocapitalize: "off", spellcheck: false });
      const line = (...parts) => make("div", { className: "problem-entry" }, ...parts);
      const signs = Object.entries(SIGNS).map(([value, sign]) => make("option", { value }, sign));
      const relation = problem.equations
        ? make("span", {}, "⇒")
        : make("select", { name: "relation", ariaLabel: "Relation to the line before" }, ...signs);
      const legend = make("div", { className: "problem-legend" });
      this.work = make("div", { className: "problem-work" });
      this.preview = make("div", { className: "problem-preview" });
      this.message = make("div", { className: "problem-message", role: "status" });
      this.moves = make(
        "details",
        {},
        make("summary", {}, "Name the move, if the checker needs it"),
        problem.equations && line("To both sides:", input("both_sides", "Done to both sides", "log(side)")),
        line("Change of variable:", input("old", "Old variable"), "=", input("new", "In terms of the new")),
        line("By parts, ∫ u dv:", input("u", "u"), input("v", "v")),
        line("A primitive:", input("antiderivative", "Primitive of the integrand")),
      );
      this.stopper = Object.assign(button("Stop", checker.stop), { hidden: true });
      const loading = make("div", { className: "problem-loading", role: "status" });
      this.unsaved = make("p", { hidden: true }, "This browser will not keep your work after a reload.");
      this.form = make(
        "form",
        { onsubmit: (event) => (event.preventDefault(), this.check()), oninput: () => this.typed() },
        legend,
        make("b", {}, "Your work"),
        this.work,
        line(relation, input("line", "Your next line")),
        this.preview,
        line(
          input("reason", "Your reason", "Your reason (optional)"),
          make("button", { type: "submit" }, "Check"),
          this.stopper,
          button("Copy last line", () => this.copy()),
          button("Undo", () => this.undo()),
        ),
        loading,
        this.message,
        this.moves,
        this.unsaved,
      );
      this.root.append(this.form);
      this.form.addEventListener("keydown", (event) => event.key === "Escape" && checker.stop());
      this.form.addEventListener("focusin", () => this.wake(), { once: true });
      checker.onProgress.add((stage, value) => {
        loading.replaceChildren(...(stage ? [make("progress", { value, ariaLabel: stage }), ` ${stage}…`] : []));
      });
      const symbols = problem.legend.map(({ line, tex, note }) =>
        make("span", {}, code(line), " is ", maths(tex), note && make("small", {}, `, ${note}`)),
      );
      const ends = ["start", "goal"].map((end) => make("div", {}, `The ${end}, typed: `, code(problem[end].line)));
      show(legend, make("div", { className: "problem-symbols" }, ...symbols), ...ends);
      this.fill(this.state.draft);
      this.drawWork();
      this.say(this.state.steps.at(-1)?.remark ?? "");
    }

    async wake() {
      try {
        await checker.start();
        this.typed();
      } catch (error) {
        this.say(`The checker could not start: ${error.message}. The hints and the solution still work.`, "wrong");
      }
    }

    drawWork() {
      const rows = this.state.steps.map((step) => {
        const status = make("span", { className: `problem-${step.status}` }, STATUS[step.status]);
        const needs = (step.missing ?? []).flatMap((tex, index) => [index ? " and " : "; a proof needs ", maths(tex)]);
        return this.row(step, step.fields.reason, " ", status, ...needs);
      });
      show(this.work, this.row(this.problem.start), ...rows);
      this.drawOpener();
    }

    say(text, kind = this.state.steps.some((step) => step.solved) ? "solved" : "") {
      this.message.textContent = text;
      this.message.dataset.kind = kind;
    }

    typed() {
      this.state.draft = this.fields();
      this.save();
      clearTimeout(this.pause);
      this.pause = setTimeout(() => this.typeset(), 120);
    }

    async typeset() {
      const { line } = this.fields();
      if (line === this.previewed) return;
      this.previewed = line;
      if (!line) return show(this.preview);
      const current = () => this.fields().line === line;
      const reply = await checker
        .ask(() => current() && { problem: this.problem, line }, PREVIEW_SECONDS)
        .catch((error) => ({ error: error.message }));
      if (!reply || !current()) return;
      show(this.preview, reply.error ? make("small", {}, reply.error) : maths(`\\displaystyle ${reply.tex}`));
    }

    copy() {
      this.field("line").value = (this.state.steps.at(-1)?.fields ?? this.problem.start).line;
      this.field("line").focus();
      this.typed();
    }

    undo() {
      if (this.busy || !this.state.steps.length) return;
      const { fields } = this.state.steps.pop();
      if (!this.fields().line) this.fill(fields);
      this.drawWork();
      this.say("The last line is taken back.");
      this.typed();
    }

    async check() {
      const fields = this.fields();
      if (this.busy) return;
      if (!fields.line) return this.say("Type your next line first.", "");
      this.setBusy(true);
      this.say("Checking…", "");
      const steps = [...this.state.steps.map((step) => step.fields), fields];
      try {
        const reply = await checker.ask(() => ({ problem: this.problem, steps }));
        if (reply.status) {
          this.state.steps.push({ ...reply, fields });
          if (this.fields().line === fields.line) this.fill({});
          this.drawWork();
          this.typed();
        }
        if (reply.error) this.say(reply.error, "wrong");
        else this.say(reply.remark || `Line ${steps.length} is right.`);
      } catch (error) {
        this.say(`${error.message}. Your work is kept. Try a smaller step, or name the move.`, "wrong");
        checker.start().catch(() => {});
      } finally {
        this.setBusy(false);
      }
    }

    setBusy(busy) {
      if (document.activeElement === this.stopper) this.field("line").focus();
      this.busy = busy;
      this.form.ariaBusy = String(busy);
      this.stopper.hidden = !busy;
    }
  }

  // After MathJax's first pass over the page, which would take a reader's stored words for TeX.
  async function begin() {
    await window.MathJax?.startup?.promise;
    document.querySelectorAll("[data-problem]").forEach((box) => new Desk(box));
  }
  if (document.readyState === "complete") begin();
  else window.addEventListener("load", begin);
})();
