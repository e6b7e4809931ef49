// Figures with axes, drawn sharp at any screen density.

/** @typedef {{pen: CanvasRenderingContext2D, left: number, top: number, width: number, height: number}} Frame */

export const INK = "#22303c";
const FAINT = "#5b6a78";
const MARGIN = { left: 44, top: 6, right: 10, bottom: 32 };

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * An element whose content can only be text, or other elements.
 * @param {string} tag
 * @param {...(string | Node)} content
 */
export function element(tag, ...content) {
  const made = document.createElement(tag);
  made.append(...content);
  return made;
}

/**
 * Finds or adds a figure, and clears it.
 * @param {string} section
 * @param {{id: string, title: string, note: string, wide?: boolean}} label
 * @param {(width: number) => number[]} fit gives the size of the area within the axes, from the width that there is
 * @returns {Frame}
 */
export function figure(section, { id, title, note, wide }, fit) {
  const holder = document.getElementById(id) ?? byId(section).appendChild(element("figure", element("figcaption"), element("canvas")));
  Object.assign(holder, { id, className: wide ? "wide" : "" });
  holder.children[0].replaceChildren(`${title} `, element("span", note));
  const canvas = /** @type {HTMLCanvasElement} */ (holder.children[1]);
  const [width, height] = fit(Math.max(holder.clientWidth - MARGIN.left - MARGIN.right, 10));
  canvas.width = Math.round(holder.clientWidth * devicePixelRatio);
  canvas.height = Math.round((height + MARGIN.top + MARGIN.bottom) * devicePixelRatio);
  Object.assign(canvas, { role: "img", ariaLabel: title });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "11px system-ui, sans-serif", lineJoin: "round", lineCap: "round" });
  return { pen, left: MARGIN.left, top: MARGIN.top, width, height };
}

/**
 * Round values within a range, about so many of them.
 * @param {number} from
 * @param {number} to
 * @param {number} count
 */
export function roundValues(from, to, count) {
  const rough = (to - from) / Math.max(count, 1.5);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => rough / power <= 1.45 * factor) ?? 10);
  const first = Math.ceil(from / step - 1e-6);
  return Array.from({ length: Math.floor(to / step + 1e-6) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(10)));
}

/**
 * @param {Frame} frame
 * @param {[number, string][]} across each mark's place in pixels, and its text
 * @param {[number, string][]} upward
 * @param {string} acrossName
 * @param {string} upwardName
 */
export function drawAxes({ pen, left, top, width, height }, across, upward, acrossName, upwardName) {
  Object.assign(pen, { strokeStyle: "#9aa6b2", fillStyle: FAINT, lineWidth: 1, textAlign: "center", textBaseline: "top" });
  pen.strokeRect(left, top, width, height);
  across.forEach(([x, text]) => pen.fillText(text, x, top + height + 4));
  pen.fillText(acrossName, left + width / 2, top + height + 18);
  pen.save();
  pen.rotate(-Math.PI / 2);
  pen.fillText(upwardName, -top - height / 2, 1);
  pen.restore();
  Object.assign(pen, { textAlign: "right", textBaseline: "middle" });
  upward.forEach(([y, text]) => pen.fillText(text, left - 5, y));
}

/**
 * A line through points, with a gap at each null.
 * @param {CanvasRenderingContext2D} pen
 * @param {(number[] | null)[]} points
 * @param {{colour: string, width: number, alpha?: number, dash?: number[]}} style
 */
export function drawLine(pen, points, { colour, width, alpha = 1, dash = [] }) {
  pen.save();
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
  pen.setLineDash(dash);
  pen.beginPath();
  points.forEach((point, i) => point && (points[i - 1] ? pen.lineTo(point[0], point[1]) : pen.moveTo(point[0], point[1])));
  pen.stroke();
  pen.restore();
}

/**
 * Runs a drawing that may reach outside the axes.
 * @param {Frame} frame
 * @param {() => void} draw
 */
export function clipped({ pen, left, top, width, height }, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(left, top, width, height);
  pen.clip();
  draw();
  pen.restore();
}

/**
 * @param {number[]} shades from 0 to 1, in rows, the top one first
 * @param {number} columns
 * @param {number[][]} colours at even steps of the shade
 */
export function shadedImage(shades, columns, colours) {
  const pixels = shades.flatMap((shade) => {
    const along = (shade || 0) * (colours.length - 1);
    const step = Math.min(Math.floor(along), colours.length - 2);
    return [...colours[step].map((part, i) => part + (colours[step + 1][i] - part) * (along - step)), 255];
  });
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: shades.length / columns });
  canvas.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(pixels), columns), 0, 0);
  return canvas;
}
