// The browser's side of _transfer.py. The kernel leads; a ticket ties its replies to one request.

const ticket = () => Math.random().toString(36);

function upload(model, el, button) {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true });
  el.append(input);
  let file, mine;
  button.onclick = () => input.click();
  input.onchange = () => {
    if (!input.files.length) return;
    [file, mine] = [input.files[0], ticket()];
    input.value = ""; // so that choosing the same file again counts as a change
    model.send({ ticket: mine, name: file.name, size: file.size });
  };
  return async ({ ticket, start, end }) => {
    if (ticket !== mine) return;
    try {
      model.send({ ticket }, undefined, [await file.slice(start, end).arrayBuffer()]);
    } catch {
      model.send({ ticket }); // the file has changed or gone
    }
  };
}

function download(model, el, button) {
  let mine;
  button.onclick = () => model.send({ ticket: (mine = ticket()) });
  return ({ ticket, name }, [content]) => {
    if (ticket !== mine) return;
    const href = URL.createObjectURL(new Blob([content], { type: "text/html" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
}

function render({ model, el }) {
  const button = document.createElement("button");
  button.className = "jupyter-widgets jupyter-button widget-button mod-primary";
  el.append(button);
  const update = () => {
    button.textContent = model.get("description");
    button.disabled = model.get("disabled");
  };
  update();
  model.on("change:description", update);
  model.on("change:disabled", update);
  model.on("msg:custom", { upload, download }[model.get("_role")](model, el, button));
}

export default { render };
