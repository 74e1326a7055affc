/* global document, ImageData, requestAnimationFrame, wildfire */
const { createGrid, createSimulation, disc, moisture, randomFuel, reisch2024 } = wildfire;

const grid = createGrid({ size: [120, 90], cells: [240, 180] });
const [columns, rows] = grid.cells;
const [form, canvas, pause] = ['controls', 'map', 'pause'].map((id) => document.getElementById(id));
const image = new ImageData(columns, rows);
Object.assign(canvas, { width: columns, height: rows });

let simulation;
/** The time at which the present simulation took over from the last. */
let elapsed;
let paused = false;
/** The simulation whose warnings are shown. */
let checked;

function currentModel() {
  const value = (name) => form.elements[name].valueAsNumber;
  const bearing = (value('bearing') * Math.PI) / 180;
  const wind = [Math.sin(bearing), Math.cos(bearing)].map((share) => -share * value('wind'));
  const off = [...form.querySelectorAll('[type=checkbox]:not(:checked)')].map((box) => box.value);
  return reisch2024({ wind, cooling: value('cooling'), conductivity: 3000 })
    .with(moisture({ moisture: value('moisture') }))
    .without(...off);
}

const spark = (center, outside) => disc({ center, radius: 4, inside: 800, outside });

function restart() {
  elapsed = 0;
  const initial = {
    temperature: spark([30, 35], 300),
    biomass: randomFuel(grid, { minimum: 0.55, scales: [3, 10, 40] }),
  };
  simulation = createSimulation(currentModel(), { grid, initial });
}

/** Goes on from the present fields with the present model, which may have other operators. */
function carryOn(center) {
  const { temperature, biomass } = simulation.state;
  const model = currentModel();
  const initial = { biomass, temperature: center ? spark(center, temperature) : temperature };
  if ('moisture' in model.parameters) {
    // Where the operator is new, what has not burnt is wet.
    initial.wet =
      simulation.state.fields.wet ?? ((x, y) => +(biomass.get(Math.floor(2 * x), Math.floor(2 * y)) > 0.5));
  }
  elapsed += simulation.time;
  simulation = createSimulation(model, { grid, initial });
}

const mix = (from, to, share) => from + Math.min(1, Math.max(0, share)) * (to - from);

function paint({ temperature, biomass }) {
  for (let cell = 0; cell < columns * rows; cell++) {
    const fuel = biomass.data[cell];
    const heat = (temperature.data[cell] - 400) / 1000;
    const pixel = 4 * ((rows - 1 - Math.floor(cell / columns)) * columns + (cell % columns));
    const life = (fuel - 0.2) / 0.3;
    const glow = (heat + 0.05) * 8;
    image.data[pixel] = mix(mix(70, mix(330, 30, fuel), life), mix(170, 255, 3 * heat), glow);
    image.data[pixel + 1] = mix(mix(68, mix(290, 110, fuel), life), mix(20, 245, heat), glow);
    image.data[pixel + 2] = mix(mix(66, mix(220, 50, fuel), life), mix(10, 170, 2 * heat - 1), glow);
    image.data[pixel + 3] = 255;
  }
  canvas.getContext('2d').putImageData(image, 0, 0);
}

function frame() {
  if (!paused) simulation.advanceTo(simulation.time + 0.25);
  const { state } = simulation;
  paint(state);
  const burning = state.temperature.data.reduce((count, value) => count + (value >= 400), 0) / 4;
  document.getElementById('status').textContent =
    `${(elapsed + state.time).toFixed(0)} s, ${burning.toFixed(0)} m² above 400 K`;
  // Measuring the error takes a moment, so it is done once for each setting.
  if (checked !== simulation && state.time >= 20) {
    checked = simulation;
    const { warnings } = simulation.result();
    document.getElementById('warnings').textContent = warnings.map(({ message }) => message).join(' ');
  }
  requestAnimationFrame(frame);
}

function showValues() {
  for (const output of form.querySelectorAll('output'))
    output.value = `${output.nextElementSibling.value} ${output.dataset.unit}`;
}

form.addEventListener('input', () => {
  showValues();
  carryOn();
});
canvas.addEventListener('click', ({ offsetX, offsetY }) =>
  carryOn([
    (grid.size[0] * offsetX) / canvas.clientWidth,
    grid.size[1] * (1 - offsetY / canvas.clientHeight),
  ]),
);
pause.addEventListener('click', () => {
  paused = !paused;
  pause.textContent = paused ? 'Resume' : 'Pause';
});
document.getElementById('restart').addEventListener('click', restart);

showValues();
restart();
frame();
