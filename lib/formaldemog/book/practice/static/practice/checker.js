// Loads the runtime when first asked, and passes requests to it one at a time.
window.formaldemogChecker = (() => {
  const runtime = window.formaldemogRuntime;
  const folder = new URL(".", document.currentScript.src);
  const files = {};
  const arrived = new Set();
  let worker = null;
  let ready = null;
  let queue = Promise.resolve();
  let abandon = null;

  const checker = {
    available: Boolean(runtime),
    seconds: 35, // for a step: a little more than the checker allows itself
    onProgress: new Set(),
    start,
    ask,
    stop: () => abandon?.(new Error("Stopped")),
  };
  const report = (stage, share) => checker.onProgress.forEach((show) => show(stage, share));
  if (runtime) runtime.receive = (name, index, text) => ((files[name] ??= [])[index] = text);

  function download(part) {
    return new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = new URL(part, folder);
      script.onload = () => {
        script.remove();
        arrived.add(part);
        report("Fetching the checker", (0.5 * arrived.size) / runtime.parts.length);
        resolve();
      };
      script.onerror = () => reject(new Error(`${part} did not load`));
      document.head.append(script);
    });
  }

  // Python hears nothing while it works, so to stop it is to end the worker.
  function send(message, seconds) {
    let timer;
    return new Promise((resolve, reject) => {
      abandon = (error) => {
        worker?.terminate();
        worker = ready = null;
        reject(error);
      };
      timer = setTimeout(() => abandon(new Error(`Stopped after ${seconds} s`)), 1000 * seconds);
      worker.onerror = (event) => abandon?.(new Error(event.message || "The checker failed"));
      worker.onmessage = ({ data }) => {
        if (data.stage) report(data.stage, data.share);
        else if (data.failure) abandon(new Error(`The checker failed (${data.failure})`));
        else resolve(data.reply);
      };
      worker.postMessage(message);
    }).finally(() => {
      clearTimeout(timer);
      abandon = null;
    });
  }

  function start() {
    ready ??= (async () => {
      report("Fetching the checker", 0);
      try {
        await Promise.all(runtime.parts.filter((part) => !arrived.has(part)).map(download));
        // A worker may not come from a file:// address, nor a module worker from its blob.
        const source = `data:text/javascript,${encodeURIComponent(runtime.worker)}`;
        worker = new Worker(source, { type: "module" });
        await send({ files }, 180);
      } catch (error) {
        ready = null;
        throw error;
      } finally {
        report("", 1);
      }
    })();
    return ready;
  }

  // `request` is called when its turn comes, and may then withdraw by giving nothing.
  function ask(request, seconds = checker.seconds) {
    const turn = queue.then(start).then(() => {
      const message = request();
      return message && send(message, seconds);
    });
    queue = turn.catch(() => {});
    return turn;
  }

  return checker;
})();
