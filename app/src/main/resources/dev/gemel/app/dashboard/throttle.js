/** A costly request that is repeated as the data change, but leaves the server most of its time. */
export class Throttled {
  /** `done` is called whenever there is a new `answer` or `problem`. */
  constructor(done) {
    this.done = done;
  }

  /**
   * A new `question` is asked at once, and drops the old answer. A new `version` of the data waits
   * for `rest` times as long as the last request took.
   */
  ask(question, version, rest, request) {
    if (question !== this.question) {
      Object.assign(this, {question, answer: null, problem: null, took: 0, ended: 0});
    } else if (this.pending || (version === this.version && !this.problem) || performance.now() < this.ended + rest * this.took) {
      return;
    }
    const began = performance.now();
    const pending = request().then(answer => ({answer, problem: null}), error => ({problem: error.message}));
    Object.assign(this, {version, pending});
    pending.then(outcome => {
      if (this.pending !== pending) return;
      Object.assign(this, outcome, {pending: null, ended: performance.now(), took: performance.now() - began});
      this.done();
    });
  }
}
