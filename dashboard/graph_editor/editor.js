// Uses Queue (queue.js) and View (view.js). Names reach the page through textContent and the canvas only.

const HINTS = {
  nothing: "Point at a variable to pick out its edges. Drag to move it.",
  edges: "Click two variables to join them. Select an edge to delete it.",
  everything: "Click two vertices to join them. Double-click to add one.",
}

/** Turns clicks into requests, and shows Python's graph with the requests that are still on their way. */
class Editor {
  queue = new Queue()

  constructor(root) {
    this.root = root
    this.part = name => root.querySelector(`.${name}`)
    const canvas = this.part("canvas")
    this.view = new View(canvas)
    canvas.network = this.view.network // Browser tests ask it where to click.

    // Plain DOM clicks, because vis-network ignores a slow one and merges two quick ones.
    canvas.addEventListener("pointerdown", event => (this.pressed = event), true)
    canvas.onclick = event => this.click(event)
    canvas.ondblclick = event => this.doubleClick(event)
    canvas.onpointermove = event => this.hover(event)
    canvas.onpointerleave = () => this.hover()
    root.onkeydown = event => this.key(event)
    this.view.network.on("dragStart", ({ nodes }) => (this.dragged = nodes[0]))
    this.view.network.on("dragEnd", () => this.drop())

    this.part("delete").onclick = () => this.deleteChosen()
    this.part("switch").onclick = () => this.request("switch type", [this.chosenNode().name])
    this.part("zoom-in").onclick = () => this.view.zoom(1.4)
    this.part("zoom-out").onclick = () => this.view.zoom(1 / 1.4)
    this.part("fit").onclick = () => this.view.fit()

    this.resizes = new ResizeObserver(() => this.refit())
    this.resizes.observe(canvas)
  }

  update({ data, setStateValue }) {
    const other = data.subject !== this.data?.subject || String(data.size) !== String(this.data.size)
    this.data = data
    this.queue.connect(setStateValue, data.done)
    this.root.style.height = `${data.height}px`
    this.drawLegend()
    if (other) {
      this.chosen = this.focus = undefined
      this.refit()
    } else this.paint()
  }

  destroy() {
    this.resizes.disconnect()
    this.view.network.destroy()
  }

  refit() {
    this.view.measure(this.data)
    this.paint()
    this.view.fit()
  }

  paint() {
    let { nodes, edges } = this.data
    for (const { action, subject, vertices, place, number } of this.queue.requests) {
      if (subject !== this.data.subject) continue
      const ends = vertices.map(name => nodes.find(node => node.name === name)?.id)
      if (action === "move") nodes = nodes.map(node => (node.id === ends[0] ? { ...node, place } : node))
      if (action === "remove edge") edges = edges.filter(edge => !joins(edge, ...ends))
      if (action === "add edge" && ends.every(Boolean)) {
        edges = [...edges, { id: `asked ${number}`, from: ends[0], to: ends[1], width: 2, dashes: true }]
      }
    }
    if (![...nodes, ...edges].some(item => item.id === this.chosen)) this.chosen = undefined
    const { chosen, dragged } = this
    const focus = nodes.find(node => node.id === chosen)?.id ?? this.focus
    this.view.paint({ nodes, edges, colours: this.data.colours, chosen, focus, dragged })
    this.drawBar()
    this.root.setAttribute("aria-busy", this.queue.requests.length > 0)
  }

  chosenNode() {
    return this.chosen && this.view.nodes.get(this.chosen)
  }

  chosenEdge() {
    return this.chosen && this.view.edges.get(this.chosen)
  }

  request(action, vertices, place) {
    this.queue.push({ action, subject: this.data.subject, vertices, place })
    this.choose(action === "move" ? this.chosen : undefined)
  }

  choose(id) {
    this.chosen = id
    this.paint()
  }

  click(event) {
    const { clientX, clientY } = this.pressed ?? event
    if (Math.hypot(event.clientX - clientX, event.clientY - clientY) > REACH) return // The end of a drag.
    const item = this.view.itemAt(this.view.pointOf(event))
    const first = this.chosenNode()
    if (!item || item.id === this.chosen) return this.choose(undefined)
    if (!first || !item.kind) return this.choose(item.id)
    // In a crowded picture, the two ends of an edge are easier to hit than the edge.
    const edge = this.view.edges.get().find(edge => edge.real && joins(edge, first.id, item.id))
    if (edge || this.data.editable === "nothing") return this.choose((edge ?? item).id)
    this.request("add edge", [first.name, item.name])
  }

  doubleClick(event) {
    const point = this.view.pointOf(event)
    if (this.data.editable === "everything" && !this.view.itemAt(point)) {
      this.request("add vertex", [], this.view.placeOf(point))
    }
  }

  hover(event) {
    const item = event && this.view.itemAt(this.view.pointOf(event))
    const focus = item?.kind && item.id
    const tip = this.part("tip")
    this.view.element.classList.toggle("pointing", Boolean(item))
    tip.hidden = !item || event.buttons > 0
    if (item) {
      const box = this.root.getBoundingClientRect()
      tip.textContent = item.tip
      tip.style.left = `${Math.max(0, Math.min(event.clientX - box.left + 14, box.width - tip.offsetWidth - 8))}px`
      tip.style.top = `${event.clientY - box.top - tip.offsetHeight - 10}px`
    }
    if (focus !== this.focus && !this.dragged) {
      this.focus = focus
      this.paint()
    }
  }

  drop() {
    const node = this.dragged && this.view.nodes.get(this.dragged)
    if (!node) return
    const place = this.view.placeOf(this.view.network.getPosition(node.id))
    this.dragged = undefined
    this.view.nodes.update({ id: node.id, stamp: null }) // It may have to come back inside the frame.
    this.request("move", [node.name], place)
  }

  key(event) {
    if (event.key === "Escape") this.choose(undefined)
    if (event.key === "Delete" || event.key === "Backspace") this.deleteChosen()
  }

  deleteChosen() {
    const [node, edge] = [this.chosenNode(), this.chosenEdge()]
    if (node && this.data.editable === "everything") this.request("remove vertex", [node.name])
    if (edge && this.data.editable !== "nothing") {
      this.request("remove edge", [edge.from, edge.to].map(id => this.view.nodes.get(id).name))
    }
  }

  drawBar() {
    const [node, edge, { editable }] = [this.chosenNode(), this.chosenEdge(), this.data]
    const next = editable === "nothing" ? "" : ": click another to join them"
    const hint = node ? `${node.name}${next}` : edge ? edge.tip : HINTS[editable]
    // A screen reader speaks the hint each time that it is set.
    if (this.part("hint").textContent !== hint) this.part("hint").textContent = hint
    this.part("switch").hidden = !(node && editable === "everything")
    this.part("switch").textContent = node?.kind === "discrete" ? "Make continuous" : "Make discrete"
    this.part("delete").hidden = edge ? editable === "nothing" : this.part("switch").hidden
    this.part("delete").textContent = edge ? "Delete edge" : "Delete vertex"
  }

  drawLegend() {
    const { nodes, edges, marks, weighted, colours } = this.data
    const entry = (text, shape, colour) => {
      const item = Object.assign(document.createElement("li"), { textContent: text, className: shape })
      if (colour) item.style.setProperty("--colour", colour)
      return item
    }
    const has = kind => nodes.some(node => node.kind === kind)
    const shape = mark => (mark.line ? (mark.dashed ? "line dashed" : "line") : "halo")
    this.part("legend").replaceChildren(
      entry("discrete", "filled"),
      entry("continuous", "open"),
      ...(has("class") ? [entry("class", "filled", colours.grey)] : []),
      ...(has("star") ? [entry("edge to the star", "line", colours.star)] : []),
      ...(weighted && !marks.length ? [entry("thicker is stronger", "line", colours.grey)] : []),
      ...marks.map(mark => entry(mark.meaning, shape(mark), mark.colour)),
    )
    const counts = `${nodes.length - has("star")} vertices and ${edges.filter(edge => edge.real).length} edges`
    this.part("canvas").setAttribute("aria-label", `Graph with ${counts}`)
  }
}

function joins(edge, a, b) {
  return (edge.from === a && edge.to === b) || (edge.from === b && edge.to === a)
}

const mounts = new WeakMap()

// Streamlit calls this again whenever the data or the theme change, and its result once, on unmounting.
export default function (component) {
  const root = component.parentElement.querySelector(".editor")
  if (!mounts.has(root)) mounts.set(root, {})
  const mount = mounts.get(root)
  const start = () => (mount.editor ??= new Editor(root)).update(component)

  globalThis.removeEventListener("vis-network loaded", mount.start)
  mount.start = start
  if (globalThis.vis?.Network) start()
  else globalThis.addEventListener("vis-network loaded", start, { once: true })

  return () => {
    globalThis.removeEventListener("vis-network loaded", start)
    mount.editor?.destroy()
    mounts.delete(root)
  }
}
