// The main map of a report. Every text of the user's reaches the page through textContent or fillText.
"use strict";
(async () => {
  const root = document.getElementById("viewer");
  const part = name => root.querySelector("." + name);
  const canvas = root.querySelector("canvas"), pen = canvas.getContext("2d");
  const INK = "#1c1c1c", OUTLINE = "#4d4d4d", NO_VALUE = "#bbbbbb", PICKED = "#00b7c7", PLANNED = "#0072b2";
  const PAGE = 10, REACH = 7, BELOW = 1, ABOVE = 2, DARK_GREEN = 0x38;

  function make(parent, tag, text, className) {
    const element = parent.appendChild(document.createElement(tag));
    if (text) element.textContent = text;
    if (className) element.className = className;
    return element;
  }

  // Data, as pack.go writes it.

  function unpack(element) {
    const letters = atob(element.textContent.replace(/-/g, "+").replace(/_/g, "/"));
    const bytes = new Uint8Array(letters.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = letters.charCodeAt(i);
    return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).json();
  }

  // readPlaces gives each place its rings, as offsets into xy, and its box.
  function readPlaces(p, noun) {
    const n = p.names.length, xy = new Float64Array((p.steps || []).length), boxes = new Float64Array(4 * n).fill(NaN);
    const firstRing = [0], starts = [0];
    let count = 0, at = 0, x = 0, y = 0;
    for (let i = 0; i < n; i++) {
      const from = at;
      let west = Infinity, south = Infinity, east = -Infinity, north = -Infinity;
      for (let rings = p.counts[count++]; rings > 0; rings--) {
        for (let vertices = p.counts[count++]; vertices > 0; vertices--, at += 2) {
          const px = xy[at] = p.origin[0] + (x += p.steps[at]) * p.quantum, py = xy[at + 1] = p.origin[1] + (y += p.steps[at + 1]) * p.quantum;
          west = Math.min(west, px); east = Math.max(east, px); south = Math.min(south, py); north = Math.max(north, py);
        }
        starts.push(at);
      }
      firstRing.push(starts.length - 1);
      if (at > from) boxes.set([west, south, east, north], 4 * i);
    }
    return { noun, n, xy, boxes, firstRing, starts, names: p.names, columns: p.columns, coarsened: p.coarsened };
  }

  const shadeOf = (layer, i) => layer.shades.charCodeAt(i) - 65;
  const textOf = (column, i) => column.texts[column.ranks[i]];
  const boxOf = (places, i) => places.boxes.subarray(4 * i, 4 * i + 4);
  const isPoint = (places, i) => places.starts[places.firstRing[i + 1]] - places.starts[places.firstRing[i]] === 2;

  // byShade lists a layer's rows, the highest last, so that no crowd of low ones hides them.
  function byShade(layer) {
    if (!layer.groups) {
      layer.groups = [NO_VALUE, ...layer.colours].map(colour => ({ colour, rows: [] }));
      for (let i = 0; i < layer.shades.length; i++) layer.groups[shadeOf(layer, i) + 1].rows.push(i);
    }
    return layer.groups;
  }

  function pictureOf(view) {
    if (!view.picture) {
      const picture = view.picture = document.createElement("canvas");
      const pixels = new ImageData(picture.width = view.cols, picture.height = view.shades.length / view.cols);
      const colours = view.colours.map(c => [1, 3, 5].map(k => parseInt(c.slice(k, k + 2), 16)).concat(255));
      for (let i = 0; i < view.shades.length; i++) if (shadeOf(view, i) >= 0) pixels.data.set(colours[shadeOf(view, i)], 4 * i);
      picture.getContext("2d").putImageData(pixels, 0, 0);
    }
    return view.picture;
  }

  if (!window.DecompressionStream) return; // the printed map stays
  const chunks = root.querySelectorAll(".chunk"), contents = await unpack(part("contents")), sets = new Map();
  for (const [k, noun] of contents.nouns.entries()) sets.set(noun, readPlaces(await unpack(chunks[k]), noun));
  const backdrop = contents.backdrop && new Image();
  if (backdrop) {
    backdrop.src = document.getElementById("backdrop").getAttribute("href");
    await backdrop.decode();
  }

  // What is shown. The camera has the place in the middle, and pixels to a unit of length.
  let sheet, view, places, picked = -1, hovered = -1, width, height, camera, drawnWith, timer;
  const drawn = document.createElement("canvas"), ink = drawn.getContext("2d");
  const toX = x => (x - camera.x) * camera.scale + width / 2, toY = y => (camera.y - y) * camera.scale + height / 2;
  const placeAt = (x, y) => [camera.x + (x - width / 2) / camera.scale, camera.y - (y - height / 2) / camera.scale];

  // Drawing.

  function trace(c, set, i) {
    c.beginPath();
    const r = set.n > 5000 ? 2 : 5.5;
    if (isPoint(set, i)) return c.rect(toX(set.boxes[4 * i]) - r, toY(set.boxes[4 * i + 1]) - r, 2 * r, 2 * r);
    for (let ring = set.firstRing[i]; ring < set.firstRing[i + 1]; ring++) {
      for (let k = set.starts[ring]; k < set.starts[ring + 1]; k += 2) {
        if (k === set.starts[ring]) c.moveTo(toX(set.xy[k]), toY(set.xy[k + 1])); else c.lineTo(toX(set.xy[k]), toY(set.xy[k + 1]));
      }
      c.closePath();
    }
  }

  function write(c, text, x, y) {
    Object.assign(c, { font: "11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", lineJoin: "round", lineWidth: 3, strokeStyle: "#fff", fillStyle: INK });
    c.strokeText(text, x, y);
    c.fillText(text, x, y);
  }

  function drawImage(image, [west, south, east, north]) {
    ink.drawImage(image, toX(west), toY(north), (east - west) * camera.scale, (north - south) * camera.scale);
  }

  const nameWidth = name => 6.5 * name.length + 6;

  // writeNames leaves out those that would touch. The last, which are the highest, have the best claim.
  function writeNames(names) {
    const written = [];
    for (const [name, x, y] of names.reverse()) {
      if (written.some(([other, ox, oy]) => Math.abs(y - oy) < 13 && Math.abs(x - ox) < (nameWidth(name) + nameWidth(other)) / 2)) continue;
      written.push([name, x, y]);
      write(ink, name, x, y);
    }
  }

  // drawPlaces fills them by the view, or else outlines them. It returns those with room for their names.
  function drawPlaces(set) {
    const filled = view.of === set.noun, b = set.boxes, roomy = [];
    ink.strokeStyle = OUTLINE;
    ink.lineWidth = 0.5;
    for (const group of filled ? byShade(view) : [{ colour: PLANNED, rows: set.names.keys() }]) {
      ink.fillStyle = group.colour;
      for (const i of group.rows) {
        const x = toX(b[4 * i]), y = toY(b[4 * i + 3]), w = toX(b[4 * i + 2]) - x, h = toY(b[4 * i + 1]) - y;
        if (!(x < width + 5 && y < height + 5 && x + w > -5 && y + h > -5)) continue;
        if (w < 4 && h < 4 && !isPoint(set, i)) {
          if (filled) ink.fillRect(x, y, Math.max(w, 1), Math.max(h, 1));
          continue;
        }
        trace(ink, set, i);
        if (filled || isPoint(set, i)) ink.fill("evenodd");
        if (w > 9 || h > 9 || isPoint(set, i)) ink.stroke();
        if (isPoint(set, i) && set.n <= 500) roomy.push([set.names[i], x, y - 13]);
        // The middle of a bent parcel's box lies in its neighbour.
        if (h > 16 && w > nameWidth(set.names[i]) && holds(set, i, ...placeAt(x + w / 2, y + h / 2))) roomy.push([set.names[i], x + w / 2, y + h / 2]);
      }
    }
    return roomy;
  }

  function drawSamples(s) {
    const r = Math.min(4.5, Math.max(1.5, 0.25 * camera.scale / home().scale * width / Math.sqrt(s.x.length)));
    ink.lineWidth = 0.7;
    for (const group of byShade(s)) {
      ink.strokeStyle = parseInt(group.colour.slice(3, 5), 16) > DARK_GREEN ? INK : "#fff";
      ink.fillStyle = group.colour;
      for (const i of group.rows) {
        const x = toX(s.x[i]), y = toY(s.y[i]), symbol = s.symbols ? s.symbols[i] : 0, tip = symbol === BELOW ? 1.4 * r : -1.4 * r;
        if (x < -r || y < -r || x > width + r || y > height + r) continue;
        ink.beginPath();
        if (symbol) {
          ink.moveTo(x, y + tip); ink.lineTo(x - 1.25 * r, y - tip / 2); ink.lineTo(x + 1.25 * r, y - tip / 2); ink.closePath();
        } else ink.arc(x, y, r, 0, 7);
        ink.fill();
        if (r > 2) ink.stroke();
      }
    }
  }

  function draw() {
    clearTimeout(timer);
    drawn.width = canvas.width;
    drawn.height = canvas.height;
    ink.scale(canvas.width / width, canvas.height / height);
    if (backdrop) {
      drawImage(backdrop, contents.backdrop);
      ink.globalAlpha = part("cover").value / 100;
    }
    ink.imageSmoothingEnabled = false;
    if (view.cols) drawImage(pictureOf(view), view.bound);
    if (view.of && view.of !== places.noun) drawPlaces(sets.get(view.of));
    const roomy = places ? drawPlaces(places) : [];
    ink.globalAlpha = 1;
    if (sheet.samples && part("dots").checked) drawSamples(sheet.samples);
    writeNames(roomy);
    drawnWith = { ...camera };
    show();
  }

  const roundStep = most => [5, 2, 1].map(f => f * 10 ** Math.floor(Math.log10(most))).find(step => step <= most * 1.000001);
  const plain = v => v.toLocaleString("en", { useGrouping: false, maximumFractionDigits: 6 });

  function showFrame() {
    const step = roundStep(200 / camera.scale), [west, north] = placeAt(0, 0), [east, south] = placeAt(width, height);
    for (let k = Math.ceil(west / step); k * step < east; k++) {
      const x = toX(k * step);
      if (x > 30 && x < width - 50) write(pen, plain(k * step), x, height - 12);
      pen.fillRect(x, height - 5, 1, 5);
    }
    for (let k = Math.ceil(south / step); k * step < north; k++) {
      const y = toY(k * step);
      pen.fillRect(width - 5, y, 5, 1);
      if (y < 30 || y > height - 50) continue;
      pen.save(); pen.translate(width - 12, y); pen.rotate(-Math.PI / 2); write(pen, plain(k * step), 0, 0); pen.restore();
    }
    const length = roundStep(150 / camera.scale);
    write(pen, plain(length) + " " + contents.unit + (contents.north ? "   ↑ N" : ""), 12 + length * camera.scale / 2, height - 42);
    pen.fillRect(12, height - 34, length * camera.scale, 3);
    canvas.setAttribute("aria-label", `${view.title}, from ${plain(Math.round(west))} to ${plain(Math.round(east))} east`);
  }

  // show moves the last drawing to where the camera is now, which is quick however many places there are.
  function show() {
    const k = camera.scale / drawnWith.scale;
    pen.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.drawImage(drawn, toX(drawnWith.x) - k * width / 2, toY(drawnWith.y) - k * height / 2, k * width, k * height);
    for (const i of [hovered, picked].filter(i => i >= 0)) {
      const b = boxOf(places, i);
      trace(pen, places, i);
      if (Math.max(b[2] - b[0], b[3] - b[1]) * camera.scale < 8) {
        pen.beginPath();
        pen.arc(toX((b[0] + b[2]) / 2), toY((b[1] + b[3]) / 2), 9, 0, 7);
      }
      for ([pen.strokeStyle, pen.lineWidth] of [[INK, 5], [i === picked ? PICKED : "#fff", 2.5]]) pen.stroke();
    }
    showFrame();
  }

  // Moving.

  function around([west, south, east, north], margin) {
    const scale = Math.min((width - margin) / (east - west), (height - margin) / (north - south));
    return { x: (west + east) / 2, y: (south + north) / 2, scale: isFinite(scale) ? scale : 1 };
  }
  const home = () => around(contents.bound, 50);

  function move(dx, dy, factor = 1, x = width / 2, y = height / 2) {
    const [east, north] = placeAt(x, y), whole = home().scale;
    const scale = Math.min(Math.max(camera.scale * factor, whole / 8), whole * 1e4);
    camera = { x: east - (x + dx - width / 2) / scale, y: north + (y + dy - height / 2) / scale, scale };
    show();
    clearTimeout(timer);
    timer = setTimeout(draw, 120);
  }

  function goTo(i) {
    const b = boxOf(places, i);
    if (!isNaN(b[0])) {
      camera = around(b, 0);
      camera.scale = Math.max(home().scale, isPoint(places, i) ? 6 * home().scale : camera.scale / 5);
    }
    pick(i, []);
    draw();
  }

  function resize() {
    if (!canvas.clientWidth) return;
    [width, height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
    camera ||= home();
    draw();
  }

  // Picking.

  function holds(set, i, x, y) {
    let inside = false;
    for (let ring = set.firstRing[i]; ring < set.firstRing[i + 1]; ring++) {
      const from = set.starts[ring], to = set.starts[ring + 1], p = set.xy;
      for (let a = from, b = to - 2; a < to; b = a, a += 2) {
        if (p[a + 1] > y !== p[b + 1] > y && x < p[a] + (p[b] - p[a]) * (y - p[a + 1]) / (p[b + 1] - p[a + 1])) inside = !inside;
      }
    }
    return inside;
  }

  // placeUnder returns the nearest point in reach, or the smallest parcel that holds the spot, or -1.
  function placeUnder(x, y) {
    const b = places.boxes, reach = REACH / camera.scale;
    let best = -1, least = Infinity;
    for (let i = 0; i < places.n; i++) {
      if (!(x > b[4 * i] - reach && x < b[4 * i + 2] + reach && y > b[4 * i + 1] - reach && y < b[4 * i + 3] + reach)) continue;
      const size = isPoint(places, i) ? Math.hypot(x - b[4 * i], y - b[4 * i + 1]) : holds(places, i, x, y) ? b[4 * i + 2] - b[4 * i] : Infinity;
      if (size < least) [best, least] = [i, size];
    }
    return best;
  }

  // samplesUnder returns all at the nearest spot in reach, as those of a borehole are.
  function samplesUnder(x, y) {
    const s = sheet.samples;
    if (!s || !part("dots").checked) return [];
    let best = -1, least = REACH / camera.scale;
    s.x.forEach((sx, i) => {
      const distance = Math.hypot(sx - x, s.y[i] - y);
      if (distance < least) [best, least] = [i, distance];
    });
    return [...s.x.keys()].filter(i => s.x[i] === s.x[best] && s.y[i] === s.y[best]);
  }

  function cellUnder(x, y) {
    const [west, south, east, north] = view.bound, rows = view.shades.length / view.cols;
    if (!(x >= west && x < east && y > south && y <= north)) return undefined;
    return view.labels[shadeOf(view, Math.floor((north - y) / (north - south) * rows) * view.cols + Math.floor((x - west) / (east - west) * view.cols))];
  }

  const columnsOf = () => [...sheet.facts[places.noun] || [], ...places.columns];
  const factsOf = (columns, i) => columns.map(c => [c.header, textOf(c, i)]).filter(([, text]) => text);
  const capital = noun => noun[0].toUpperCase() + noun.slice(1);

  // pick shows a place, unless it is -1, and further entries, each a title and its facts.
  function pick(i, entries) {
    picked = i;
    if (i >= 0) entries.unshift([capital(places.noun) + " " + places.names[i], factsOf(columnsOf(), i)]);
    const card = part("card");
    card.replaceChildren();
    card.hidden = !entries.length;
    make(card, "button", "×", "close").onclick = () => pick(-1, []);
    for (const [title, facts] of entries) {
      make(card, "b", title);
      const list = make(card, "dl");
      for (const [name, text] of facts) {
        make(list, "dt", name);
        make(list, "dd", text, text.length > 30 ? "long" : "");
      }
    }
    if (i >= 0) {
      if (!order.includes(i)) {
        part("find").value = "";
        arrange();
      }
      page = Math.floor(order.indexOf(i) / PAGE);
    }
    showTable();
    show();
  }

  function click(px, py) {
    const [x, y] = placeAt(px, py), cell = view.cols && cellUnder(x, y);
    const entries = samplesUnder(x, y).map(i => ["Sample", factsOf(sheet.samples.columns, i)]);
    if (cell) entries.push([view.title, [[view.legend || "Here", cell]]]);
    part("card").classList.toggle("left", px > width / 2);
    pick(places ? placeUnder(x, y) : -1, entries);
  }

  // The table. It is sorted by the column with a header, or by name if that is "", or else the worst first.

  let order = [], page = 0, sortedBy = null, descending = true;

  function arrange() {
    page = 0;
    if (!places) return;
    const wanted = part("find").value.trim().toLowerCase(), shown = columnsOf().filter(c => !c.aside), sign = descending ? -1 : 1;
    const own = shown.find(c => c.header === sortedBy), keys = (own ? [own] : shown.slice(0, 3)).map(c => c.ranks);
    places.lower ||= places.names.map(name => name.toLowerCase());
    order = [...places.names.keys()].filter(i => places.lower[i].includes(wanted));
    if (sortedBy === "") {
      const { compare } = new Intl.Collator("en", { numeric: true });
      order.sort((a, b) => sign * compare(places.names[a], places.names[b]));
    } else {
      order.sort((a, b) => {
        for (const key of keys) if (key[a] !== key[b]) return (own ? sign : -1) * (key[a] - key[b]);
        return 0;
      });
    }
  }

  function showTable() {
    part("rows").hidden = part("find").hidden = !places;
    if (!places) return;
    const shown = columnsOf().filter(c => !c.aside), table = root.querySelector("table");
    table.replaceChildren();
    const head = make(make(table, "thead"), "tr"), body = make(table, "tbody");
    for (const header of ["", ...shown.map(c => c.header)]) {
      const cell = make(head, "th");
      if (header === sortedBy) cell.setAttribute("aria-sort", descending ? "descending" : "ascending");
      make(cell, "button", header || capital(places.noun)).onclick = () => {
        [sortedBy, descending] = [header, header === sortedBy ? !descending : header !== ""];
        arrange();
        showTable();
        table.querySelector("[aria-sort] button").focus({ preventScroll: true });
      };
    }
    for (const i of order.slice(page * PAGE, (page + 1) * PAGE)) {
      const row = make(body, "tr", "", i === picked ? "picked" : "");
      make(make(row, "td", "", places.names[i].length > 16 ? "long" : ""), "button", places.names[i]);
      for (const text of shown.map(c => textOf(c, i))) make(row, "td", text, text.length > 16 ? "long" : "");
      row.onclick = () => { goTo(i); canvas.scrollIntoView({ block: "nearest" }); };
      row.onpointerenter = () => { hovered = i; show(); };
    }
    body.onpointerleave = () => { hovered = -1; show(); };
    part("count").textContent = order.length ? `${page * PAGE + 1} to ${Math.min(order.length, (page + 1) * PAGE)} of ${order.length}` : `No ${places.noun} has that name`;
    part("back").disabled = page === 0;
    part("on").disabled = (page + 1) * PAGE >= order.length;
    part("find").placeholder = "Find a " + places.noun;
  }

  // Choosing.

  function showLegend() {
    const legend = part("legend"), s = part("dots").checked && sheet.samples;
    legend.replaceChildren();
    const explain = (title, layer) => {
      const line = make(legend, "div");
      if (title) make(line, "span", title, "title");
      layer.labels.forEach((label, k) => {
        const key = make(line, "span");
        make(key, "i").style.background = layer.colours[k];
        key.append(label);
      });
      return line;
    };
    const line = explain(view.legend, view);
    if (!view.cols && view.shades.includes("@")) make(line, "span", "grey: no value");
    if (places?.n && isPoint(places, 0)) make(line, "span", `□ ${places.noun}s`);
    if (places && places.coarsened) make(line, "span", "Outlines are simplified.");
    if (!s) return;
    const dots = s.legend === view.legend && s.labels.join() === view.labels.join() ? make(legend, "div") : explain(s.label + ": " + s.legend, s);
    make(dots, "span", "○ " + s.label);
    if (s.symbols?.includes(BELOW)) make(dots, "span", "▽ not detected, at its detection limit");
    if (s.symbols?.includes(ABOVE)) make(dots, "span", "△ over the measuring range");
  }

  function offer(name, choices, wanted) {
    const select = part(name);
    select.replaceChildren(...choices.map(text => new Option(text)));
    select.selectedIndex = Math.max(0, wanted);
    select.parentElement.hidden = choices.length < 2;
    return choices[select.selectedIndex];
  }

  function showView() {
    const before = places;
    view = sheet.views[part("layer").selectedIndex];
    places = sets.get(view.of in sheet.facts ? view.of : Object.keys(sheet.facts)[0]);
    if (places !== before) picked = hovered = -1;
    arrange();
    showLegend();
    resize();
    pick(picked, []);
  }

  let asked = 0;
  async function showSheet() {
    const analytes = [...new Set(contents.sheets.map(([a]) => a))], analyte = offer("analyte", analytes, part("analyte").selectedIndex);
    const depths = contents.sheets.filter(([a]) => a === analyte).map(([, d]) => d), depth = offer("depth", depths, depths.indexOf(part("depth").value));
    const mine = ++asked, next = await unpack(chunks[contents.nouns.length + contents.sheets.findIndex(([a, d]) => a === analyte && d === depth)]);
    if (mine !== asked) return;
    offer("layer", next.views.map(v => v.title), next.views.length === sheet?.views.length ? part("layer").selectedIndex : 0);
    part("layer").parentElement.hidden = false;
    part("dots").parentElement.hidden = !next.samples;
    sheet = next;
    document.body.classList.add("live");
    showView();
  }

  await showSheet();

  // Events.

  const spot = e => { const r = canvas.getBoundingClientRect(); return [e.clientX - r.left, e.clientY - r.top]; };
  const pointers = new Map();
  let dragged = 0;
  canvas.onpointerdown = e => {
    canvas.setPointerCapture(e.pointerId);
    dragged = pointers.size ? Infinity : 0;
    pointers.set(e.pointerId, spot(e));
  };
  canvas.onpointermove = e => {
    if (!pointers.has(e.pointerId)) return;
    const [x, y] = pointers.get(e.pointerId), [nx, ny] = spot(e), other = [...pointers].find(([id]) => id !== e.pointerId)?.[1];
    pointers.set(e.pointerId, [nx, ny]);
    dragged += Math.hypot(nx - x, ny - y);
    if (other) move(0, 0, Math.hypot(nx - other[0], ny - other[1]) / Math.hypot(x - other[0], y - other[1]) || 1, ...other);
    else move(nx - x, ny - y);
  };
  canvas.onpointerup = e => { if (pointers.delete(e.pointerId) && dragged < 4) click(...spot(e)); };
  canvas.onpointercancel = e => pointers.delete(e.pointerId);
  canvas.ondblclick = e => move(0, 0, 2, ...spot(e));
  canvas.addEventListener("wheel", e => {
    // Until the map is clicked, the wheel scrolls the page.
    if (document.activeElement !== canvas && !e.ctrlKey) return;
    e.preventDefault();
    move(0, 0, 2 ** Math.max(-1, Math.min(1, -e.deltaY / (e.deltaMode ? 6 : 200))), ...spot(e));
  }, { passive: false });
  canvas.onkeydown = e => {
    const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60], "+": [0, 0, 2], "=": [0, 0, 2], "-": [0, 0, 0.5] }[e.key];
    if (step && !e.ctrlKey && !e.metaKey) { e.preventDefault(); move(...step); }
  };
  part("in").onclick = () => move(0, 0, 2);
  part("out").onclick = () => move(0, 0, 0.5);
  part("whole").onclick = () => { camera = home(); draw(); };
  part("analyte").onchange = part("depth").onchange = showSheet;
  part("layer").onchange = showView;
  part("dots").onchange = () => { showLegend(); draw(); };
  part("cover").parentElement.hidden = !backdrop;
  part("cover").oninput = draw;
  part("back").onclick = () => { page--; showTable(); };
  part("on").onclick = () => { page++; showTable(); };
  part("find").oninput = () => {
    arrange();
    if (order.length === 1) goTo(order[0]); else showTable();
  };
  part("find").onkeydown = e => {
    if (e.key === "Enter" && order.length) goTo(order.find(i => places.lower[i] === e.target.value.trim().toLowerCase()) ?? order[0]);
  };
  // The rows of the printed tables lead to the map too.
  for (const row of document.querySelectorAll("tr[data-place]")) {
    row.onclick = () => {
      const noun = row.closest("table").dataset.of, k = sheet.views.findIndex(v => v.of === noun);
      if (places?.noun !== noun && k >= 0) {
        part("layer").selectedIndex = k;
        showView();
      }
      if (places?.noun !== noun) return;
      goTo(Number(row.dataset.place));
      root.scrollIntoView();
    };
  }
  new ResizeObserver(resize).observe(canvas);
  root.dataset.ready = "true";
})();
