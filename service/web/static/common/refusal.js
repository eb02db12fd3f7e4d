/** A refusal in the service's one error shape, whether the service or the page made it. */
export class Refusal extends Error {
  constructor({ status = 0, detail, errors = [] }) {
    super(detail);
    this.problem = { status, detail, errors };
  }
}
