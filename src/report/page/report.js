"use strict";

// A case's images are built only when it is opened, so a long report starts as a plain list.
const OPEN_AT_START = 5;
const CLICK_ZOOM = 16;
const GROUPS = ["failed", "updated", "passed"];

const byId = (id) => document.getElementById(id);
const copyTemplate = (id) => byId(id).content.firstElementChild.cloneNode(true);
const groupOf = (scene) => (GROUPS.includes(scene.status) ? scene.status : "failed");

async function inflate(image) {
  const bytes = Uint8Array.from(atob(image.data), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return { ...image, data: new Uint8Array(await new Response(stream).arrayBuffer()) };
}

// A script element is the one way for a page on disk to read another file.
async function loadPixels(url) {
  const script = document.createElement("script");
  await new Promise((resolve, reject) => {
    Object.assign(script, { src: url, onload: resolve, onerror: reject });
    document.head.append(script);
  });
  script.remove();
  const images = Object.entries(script.pixels);
  return Promise.all(images.map(async ([name, image]) => ({ name, ...(await inflate(image)) })));
}

function describePixel(image, x, y) {
  if (x >= image.width || y >= image.height) {
    return `${image.name} (outside)`;
  }
  const start = (y * image.width + x) * image.channels;
  const [red, green, blue, alpha = 255] = image.data.subarray(start, start + image.channels);
  return `${image.name} (${red}, ${green}, ${blue}, ${alpha})`;
}

function pixelUnder(event, image) {
  const box = image.getBoundingClientRect();
  const along = (offset, shown, size) =>
    Math.max(0, Math.min(size - 1, Math.floor((offset / shown) * size)));
  return [
    along(event.clientX - box.left, box.width, image.naturalWidth),
    along(event.clientY - box.top, box.height, image.naturalHeight),
  ];
}

function wireValues(body, url) {
  const output = body.querySelector(".values");
  let loading;
  for (const sheet of body.querySelectorAll(".sheet")) {
    const show = async (event) => {
      const [x, y] = pixelUnder(event, sheet.firstElementChild);
      loading ??= loadPixels(url).catch(() => []);
      const values = (await loading).map((image) => describePixel(image, x, y));
      output.textContent = [`x ${x}, y ${y}`, ...values].join("    ");
    };
    sheet.addEventListener("pointermove", show);
    sheet.addEventListener("pointerdown", show);
  }
}

function wireZoom(body, scene) {
  const views = [...body.querySelectorAll(".view")];
  const choice = body.querySelector(".zoom");
  const box = scene.comparison?.bounding_box;
  let focus = box ? [box.x + box.width / 2, box.y + box.height / 2] : [0, 0];

  const apply = () => {
    const zoom = Number(choice.value);
    for (const view of views) {
      const width = view.querySelector("img").naturalWidth * zoom;
      view.firstElementChild.style.width = zoom ? `${width}px` : "";
      view.scrollTo(focus[0] * zoom - view.clientWidth / 2, focus[1] * zoom - view.clientHeight / 2);
    }
  };
  choice.addEventListener("change", apply);
  for (const view of views) {
    view.firstElementChild.addEventListener("click", (event) => {
      focus = pixelUnder(event, view.querySelector("img"));
      choice.value = choice.value === "0" ? CLICK_ZOOM : 0;
      apply();
    });
    view.addEventListener("scroll", () => {
      if (view.matches(":hover")) {
        views.forEach((other) => other !== view && other.scrollTo(view.scrollLeft, view.scrollTop));
      }
    });
  }
}

// The row shows the first error, so the log keeps only that one's place, if it points into a line.
function logBeyondMessage(scene) {
  const lines = (scene.log ?? "").split("\n");
  const first = lines.findIndex((line) => /^\S.*: error: /.test(line));
  if (first >= 0) {
    const place = lines[first].match(/^.*?:\d+:\d+(?=: error: )/) ?? [];
    lines.splice(first, 1, ...place);
  }
  return lines.join("\n").trimEnd();
}

function buildBody(scene) {
  const body = copyTemplate("body");
  const files = scene.report_files;
  const log = logBeyondMessage(scene);
  Object.assign(body.querySelector(".log"), { textContent: log, hidden: !log });
  body.querySelector(".scene figcaption").textContent = scene.scene;
  body.querySelector(".scene pre").textContent = scene.text;
  body.querySelector(".scene").hidden = !scene.text;
  body.querySelector(".tools").hidden = !files.pixels;
  for (const legend of body.querySelectorAll(".excused")) {
    legend.hidden = !scene.comparison?.excused_pixels;
  }
  for (const figure of body.querySelectorAll("[data-needs]")) {
    if (!files[figure.dataset.needs]) {
      figure.remove();
    }
  }
  for (const image of body.querySelectorAll("img")) {
    image.src = files[image.dataset.file];
  }
  body.querySelector(".slider input")?.addEventListener("input", (event) => {
    body.style.setProperty("--divider", `${event.target.value}%`);
  });
  wireValues(body, files.pixels);
  wireZoom(body, scene);
  return body;
}

function buildRow(scene, index) {
  const row = copyTemplate("row");
  row.dataset.group = groupOf(scene);
  for (const field of ["status", "name", "message"]) {
    row.querySelector(`.${field}`).textContent = scene[field];
  }
  const fill = () => {
    row.querySelector(".body")?.remove();
    if (row.open) {
      row.append(buildBody(scene));
    }
  };
  row.addEventListener("toggle", fill);
  row.open = index < OPEN_AT_START && groupOf(scene) !== "passed";
  return row;
}

function applyFilter(rows) {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const group = byId("show").value;
  for (const row of rows) {
    const name = row.querySelector(".name").textContent.toLowerCase();
    const wanted = group === "all" || group === row.dataset.group;
    row.hidden = !wanted || !words.every((word) => name.includes(word));
  }
  byId("nothing").hidden = rows.some((row) => !row.hidden);
}

function showResults(results) {
  const totals = GROUPS.filter((group) => results[group] > 0 || group !== "updated")
    .map((group) => `${results[group]} ${group}`)
    .join(", ");
  byId("totals").textContent = totals;
  document.title = `${totals} - blendrender test`;
  byId("renderer").textContent = results.renderer;

  const ordered = GROUPS.flatMap((group) => results.scenes.filter((one) => groupOf(one) === group));
  const rows = ordered.map(buildRow);
  rows.forEach((row) => byId("cases").append(row));
  byId("filter").addEventListener("input", () => applyFilter(rows));
  byId("show").addEventListener("change", () => applyFilter(rows));

  byId("orphans").hidden = results.orphans.length === 0;
  for (const orphan of results.orphans) {
    const item = Object.assign(document.createElement("li"), { textContent: orphan });
    byId("orphans").querySelector("ul").append(item);
  }
}

showResults(JSON.parse(byId("results").textContent));
