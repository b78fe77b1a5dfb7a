/** Numbered requests, each kept and sent again until Python has acknowledged it. */
class Queue {
  sender = crypto.getRandomValues(new Uint32Array(2)).join("-")
  requests = []
  count = 0

  /** Take the functions and acknowledgements of the latest run. */
  connect(setStateValue, done) {
    this.setStateValue = setStateValue
    this.requests = this.requests.filter(request => request.number > (done[this.sender] ?? 0))
  }

  push(request) {
    const hurried = this.requests.length > 0
    this.requests = [...this.requests, { ...request, number: ++this.count, hurried }]
    // State, unlike a trigger, goes along with every later run, so a run that is cut short loses nothing.
    this.setStateValue("queue", { sender: this.sender, requests: this.requests })
  }
}
