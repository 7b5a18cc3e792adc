// Shows the frame that sliders.py drew for the controls' setting. The frames are in the order of
// an odometer: the last control turns fastest.
function positionAndCount(control) {
  if (control.type == "checkbox") return [Number(control.checked), 2];
  if (control.type == "range") return [control.valueAsNumber, Number(control.max) + 1];
  return [control.selectedIndex, control.options.length];
}

function connect(explorer) {
  const form = explorer.querySelector("form");
  const frames = JSON.parse(explorer.querySelector("script").textContent);
  function show() {
    let frame = 0;
    for (const control of form.querySelectorAll("input, select")) {
      const [position, count] = positionAndCount(control);
      frame = frame * count + position;
      if (control.type == "range") {
        const value = control.dataset.stops.split(" ")[position];
        control.setAttribute("aria-valuetext", value);
        control.previousElementSibling.textContent = value;
      }
    }
    const [answer, drawing] = frames[frame];
    explorer.querySelector(".answer").innerHTML = answer;
    explorer.querySelector(".drawing").innerHTML = drawing;
  }
  form.addEventListener("input", show);
  form.addEventListener("reset", () => setTimeout(show)); // the values change after this event
  form.addEventListener("submit", (event) => event.preventDefault());
  form.hidden = false;
  show();
}

addEventListener("DOMContentLoaded", () => document.querySelectorAll(".sliders").forEach(connect));
