// Steers a camera by mouse, touch and keys.

const zoomStep = 1.3;
const panStep = 80;

/** @type {Record<string, (camera: Camera) => void>} */
const cameraActions = {
  zoomIn: (camera) => camera.zoom(zoomStep),
  zoomOut: (camera) => camera.zoom(1 / zoomStep),
  fit: (camera) => camera.fit(),
  left: (camera) => camera.pan(panStep, 0),
  right: (camera) => camera.pan(-panStep, 0),
  up: (camera) => camera.pan(0, panStep),
  down: (camera) => camera.pan(0, -panStep),
};

/** @type {Record<string, string>} */
const zoomKeys = { "+": "zoomIn", "=": "zoomIn", "-": "zoomOut", 0: "fit" };
/** @type {Record<string, string>} */
const panKeys = { ArrowLeft: "left", ArrowRight: "right", ArrowUp: "up", ArrowDown: "down" };

/**
 * @param {HTMLElement} frame
 * @param {Camera} camera
 */
function connectGestures(frame, camera) {
  connectPointers(frame, camera);
  frame.addEventListener("wheel", (event) => turnWheel(frame, camera, event), { passive: false });
  frame.addEventListener("dragstart", (event) => event.preventDefault());
  frame.addEventListener("keydown", (event) => {
    if (!panKeys[event.key] || isBrowserShortcut(event)) return;
    cameraActions[panKeys[event.key]](camera);
    event.preventDefault();
  });
}

/**
 * @param {HTMLElement} frame
 * @param {MouseEvent} event
 * @returns {Point}
 */
function pointIn(frame, event) {
  const corner = frame.getBoundingClientRect();
  return { x: event.clientX - corner.x, y: event.clientY - corner.y };
}

/**
 * The wheel zooms. A touchpad sends a pinch as small turns with the control key, and a sideways swipe as deltaX.
 * @param {HTMLElement} frame
 * @param {Camera} camera
 * @param {WheelEvent} event
 */
function turnWheel(frame, camera, event) {
  event.preventDefault();
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 32; // the other modes count lines or pages
  if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    camera.pan(-event.deltaX * pixels, 0);
    return;
  }
  const pixelsToDouble = event.ctrlKey ? 70 : 350;
  const factor = 2 ** ((-event.deltaY * pixels) / pixelsToDouble);
  camera.zoom(clamp(factor, 1 / zoomStep, zoomStep), pointIn(frame, event));
}

/**
 * One pointer drags, and two pinch.
 * @param {HTMLElement} frame
 * @param {Camera} camera
 */
function connectPointers(frame, camera) {
  const tremor = 4; // a pointer that moves less is clicking
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  frame.addEventListener("pointerdown", (event) => {
    if (event.button === 0) pointers.set(event.pointerId, pointIn(frame, event));
  });
  frame.addEventListener("pointermove", (event) => {
    const from = pointers.get(event.pointerId);
    const to = pointIn(frame, event);
    if (!from || (!frame.classList.contains("dragged") && distance(from, to) < tremor)) return;
    frame.setPointerCapture(event.pointerId); // which also keeps the click at the end from what was under the pointer
    frame.classList.add("dragged");
    const other = [...pointers.values()].find((point) => point !== from);
    if (other) camera.zoom(distance(to, other) / Math.max(distance(from, other), 1), other);
    else camera.pan(to.x - from.x, to.y - from.y);
    pointers.set(event.pointerId, to);
  });
  /** @param {PointerEvent} event */
  const release = (event) => {
    pointers.delete(event.pointerId);
    if (pointers.size === 0) frame.classList.remove("dragged");
  };
  frame.addEventListener("pointerup", release);
  frame.addEventListener("pointercancel", release);
  frame.addEventListener("pointerleave", release);
}
