// The cavity in 3D: drag or use the arrow keys to turn it, and the slider to step through NPSH.
function startViewer(data) {
  const part = (name) => document.getElementById(`viewer-${name}`);
  const canvas = part("canvas");
  const raster = new Raster(canvas, data.lighting);
  const wheels = new Map(data.wheels);
  const unpacked = new Map();
  let shown = null;
  let view = { tilt: 0, turn: 0, zoom: 1 };
  let frame = null;
  let dragging = false;

  const surface = (packed) => unpacked.get(packed) ?? unpacked.set(packed, unpackSurface(packed)).get(packed);
  const step = () => shown.steps[part("step").value];

  function draw() {
    const { hub, blades, sectors, camera } = wheels.get(shown.design);
    const copies = part("single").checked ? 1 : sectors;
    const bodies = [
      { ...surface(blades), sectors, copies },
      { ...surface(hub), sectors: 1, copies: part("hub").checked ? 1 : 0 },
      { ...surface(step().cavity), sectors, copies, showsThrough: part("through").checked },
    ];
    const width = Math.min(1600, Math.round((canvas.clientWidth || 600) * (dragging ? 1 : 2)));
    const seen = { ...camera, tilt: camera.tilt + view.tilt, turn: view.turn, halfWidth: camera.halfWidth / view.zoom };
    raster.draw(bodies, seen, width, Math.round(width * data.aspect));
  }

  function move(turn, tilt, zoom = 1) {
    view = { turn: view.turn + turn, tilt: view.tilt + tilt, zoom: Math.min(8, Math.max(0.5, view.zoom * zoom)) };
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(draw);
  }

  // The head-drop curve beside the wheel, with a dot at the step shown.
  function drawCurve() {
    const logs = shown.steps.map(({ npsh }) => Math.log(Math.max(npsh, 1e-3)));
    const [least, most] = [Math.min(...logs), Math.max(...logs)];
    const deepest = Math.max(0.05, ...shown.steps.map(({ drop }) => drop));
    const highest = Math.min(0, ...shown.steps.map(({ drop }) => drop));
    const y = (drop) => 12 + (110 * (drop - highest)) / (deepest - highest);
    const places = shown.steps.map(({ drop }, i) => [12 + (256 * (logs[i] - least)) / (most - least || 1), y(drop)]);
    const [dotX, dotY] = places[part("step").value];
    part("curve").setAttribute("points", places.join(" "));
    part("dot").setAttribute("transform", `translate(${dotX} ${dotY})`);
    part("limit").setAttribute("transform", `translate(0 ${y(data.npsh3Drop)})`);
  }

  function showStep() {
    const { readings, criteria } = step();
    for (const [name, text] of Object.entries(readings)) part(name).textContent = text;
    part("criteria").textContent = criteria.length ? `Nearest point to ${criteria.join(" and ")}` : "";
    part("step").setAttribute("aria-valuetext", `NPSH ${readings.npsh}`);
    drawCurve();
    draw();
  }

  // Another design opens at the nearest NPSH, so that the two can be compared; another flow opens at its NPSH3.
  function showCase() {
    const before = shown && { flow: shown.flow, npsh: step().npsh };
    const cases = data.cases.filter(({ design }) => design === part("design").value);
    shown = cases.find(({ flow }) => flow === (part("flow").value || data.firstFlow)) ?? cases[0];
    part("flow").replaceChildren(...cases.map(({ flow }) => new Option(flow, flow, false, flow === shown.flow)));
    const atNpsh3 = shown.steps.find(({ criteria }) => criteria.includes("NPSH3")) ?? shown.steps.at(-1);
    const wanted = before?.flow === shown.flow ? before.npsh : atNpsh3.npsh;
    const misses = shown.steps.map(({ npsh }) => Math.abs(npsh - wanted));
    part("step").max = shown.steps.length - 1;
    part("step").value = misses.indexOf(Math.min(...misses));
    showStep();
  }

  part("design").replaceChildren(...[...wheels.keys()].map((name) => new Option(name, name)));
  part("design").onchange = part("flow").onchange = showCase;
  part("step").oninput = showStep;
  part("hub").onchange = part("single").onchange = part("through").onchange = draw;
  part("closer").onclick = () => move(0, 0, 1.3);
  part("farther").onclick = () => move(0, 0, 1 / 1.3);
  part("reset").onclick = () => move(-view.turn, -view.tilt, 1 / view.zoom);

  let pointer = null;
  canvas.onpointerdown = (event) => {
    [pointer, dragging] = [event, true];
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!dragging) return;
    move((pointer.clientX - event.clientX) / 150, (pointer.clientY - event.clientY) / 150);
    pointer = event;
  };
  canvas.onpointerup = canvas.onpointercancel = () => {
    dragging = false;
    draw();
  };
  canvas.onwheel = (event) => {
    if (document.activeElement !== canvas) return; // until it is clicked, the wheel scrolls the page
    event.preventDefault();
    move(0, 0, Math.exp(-event.deltaY / 500));
  };
  canvas.onkeydown = (event) => {
    const turn = { ArrowLeft: [0.1, 0], ArrowRight: [-0.1, 0], ArrowUp: [0, 0.1], ArrowDown: [0, -0.1] }[event.key];
    if (!turn) return;
    event.preventDefault();
    move(...turn);
  };
  showCase();
}

startViewer(JSON.parse(document.getElementById("viewer-data").textContent));
