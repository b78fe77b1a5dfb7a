// Follows vis-network's source. The editor may be mounted first, and then waits for this event.
globalThis.dispatchEvent(new Event("vis-network loaded"))

export default function () {}
