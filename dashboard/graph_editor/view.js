const OPTIONS = {
  physics: false,
  layout: { improvedLayout: false },
  nodes: { chosen: false, borderWidth: 2, borderWidthSelected: 2 },
  edges: { chosen: false, smooth: false },
  // The wheel is left to scroll the page.
  interaction: { selectable: false, zoomView: false },
}
const CROWD = 20 // More nodes than this are drawn smaller.
const REACH = 8 // How many pixels a click may miss by.

/** Draws nodes and edges with vis-network, and finds what lies under the pointer. */
class View {
  constructor(element) {
    this.element = element
    this.nodes = new vis.DataSet()
    this.edges = new vis.DataSet()
    this.network = new vis.Network(element, { nodes: this.nodes, edges: this.edges }, OPTIONS)
    this.network.on("beforeDrawing", context => this.drawHalos(context))
  }

  /** Stretch the layout over the canvas, shrinking it only if its labels need more room than there is. */
  measure({ size: [width, height], nodes }) {
    const { clientWidth, clientHeight } = this.element
    const least = nodes.length > CROWD ? 0.05 : 0.85 // A few labels have room to spare.
    this.scale = Math.max(least, Math.min(1, clientWidth / width, clientHeight / height))
    this.extent = [clientWidth / this.scale, clientHeight / this.scale]
  }

  fit() {
    this.network.setSize()
    this.network.moveTo({ position: { x: this.extent[0] / 2, y: this.extent[1] / 2 }, scale: this.scale })
  }

  zoom(factor) {
    const scale = Math.min(Math.max(this.network.getScale() * factor, this.scale / 2), 4)
    this.network.moveTo({ scale })
  }

  /** A point of the drawing as a place in the layout. */
  placeOf({ x, y }) {
    return [x / this.extent[0], y / this.extent[1]].map(share => Math.min(Math.max(share, 0.02), 0.95))
  }

  /** `chosen` is a selected node or edge; `focus` a node whose edges should stand out from the rest. */
  paint({ nodes, edges, colours, chosen, focus, dragged }) {
    const style = getComputedStyle(this.element)
    const ink = style.color
    const paper = style.getPropertyValue("--st-background-color")
    const accent = style.getPropertyValue("--st-primary-color") || colours.blue
    const fills = { discrete: ink, continuous: paper, class: colours.grey, star: colours.star }
    const crowded = nodes.length > CROWD
    const [radius, size] = crowded ? [7, 12] : [10, 15]
    const font = { color: ink, strokeColor: paper, strokeWidth: 4, size, face: style.fontFamily }

    replace(this.nodes, nodes.map(node => ({
      ...node,
      // Setting the place of a node in mid-drag would pull it from under the pointer.
      ...(node.id === dragged ? {} : { x: node.place[0] * this.extent[0], y: node.place[1] * this.extent[1] }),
      size: radius + (node.kind === "class" || node.kind === "star" ? 3 : 0),
      color: { background: fills[node.kind], border: node.kind === "star" ? colours.star : ink },
      halo: node.id === chosen ? accent : node.mark,
      font: { ...font, vadjust: node.above ? -2 * radius - size - 20 : 0 },
    })))
    replace(this.edges, edges.map(edge => {
      const selected = edge.id === chosen
      const near = edge.from === focus || edge.to === focus
      const usual = edges.length > 80 ? 0.55 : 0.8
      return {
        ...edge,
        smooth: edge.bent ? bend(this.network.getPosition(edge.from), this.network.getPosition(edge.to)) : false,
        width: selected ? edge.width + 3 : edge.width,
        color: {
          color: selected ? accent : edge.mark || (near ? ink : colours.grey),
          opacity: selected || edge.mark ? 1 : focus && !near ? 0.25 : usual,
        },
      }
    }))
  }

  drawHalos(context) {
    context.save()
    this.nodes.forEach(node => {
      if (!node.halo) return
      const { x, y } = this.network.getPosition(node.id)
      context.beginPath()
      context.arc(x, y, node.size + 6, 0, 2 * Math.PI)
      context.fillStyle = node.halo
      context.fill()
    })
    context.restore()
  }

  pointOf(event) {
    const box = this.element.getBoundingClientRect()
    return this.network.DOMtoCanvas({ x: event.clientX - box.left, y: event.clientY - box.top })
  }

  /** The nearest node in reach, else the nearest edge. vis-network's own search takes the first it meets. */
  itemAt(point) {
    const at = this.network.getPositions()
    const nearest = (items, distance) =>
      items
        .map(item => ({ item, away: distance(item) }))
        .filter(({ away }) => away <= REACH / this.network.getScale())
        .sort((a, b) => a.away - b.away)[0]?.item
    const toNode = node => Math.hypot(at[node.id].x - point.x, at[node.id].y - point.y) - node.size
    // No public method measures to a curve. The version of vis-network is pinned along with pyvis.
    const toEdge = ({ id, from, to }) =>
      this.network.body.edges[id].edgeType.getDistanceToEdge(at[from].x, at[from].y, at[to].x, at[to].y, point.x, point.y)
    return (
      nearest(this.nodes.get().filter(node => node.kind !== "star"), toNode) ??
      nearest(this.edges.get().filter(edge => edge.real), toEdge)
    )
  }
}

/** Make a DataSet hold these items, touching only those that differ. */
function replace(dataSet, items) {
  const wanted = new Set(items.map(item => item.id))
  dataSet.remove(dataSet.getIds().filter(id => !wanted.has(id)))
  const stamped = items.map(item => ({ ...item, stamp: JSON.stringify(item) }))
  dataSet.update(stamped.filter(item => dataSet.get(item.id)?.stamp !== item.stamp))
}

/** A curve that strays about 20 pixels from the straight line, whatever its length. */
function bend(a, b) {
  return { enabled: true, type: "curvedCW", roundness: Math.min(0.5, 50 / Math.hypot(a.x - b.x, a.y - b.y)) }
}
