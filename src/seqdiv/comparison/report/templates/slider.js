const slider = document.getElementById("diversity");
const stops = document.querySelectorAll("[data-diversity]");

function show() {
  stops.forEach((stop, index) => (stop.hidden = index !== slider.valueAsNumber));
  slider.setAttribute("aria-valuetext", stops[slider.valueAsNumber].dataset.diversity);
}

slider.addEventListener("input", show);
show();
