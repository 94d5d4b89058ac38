/** @typedef {{way: number, percentile: number, top_k: number, svg: string}} Neighbour */

// The next picture along each way of the sliders, so that a move can be shown before the server answers.
export class PicturesAhead {
  /** @type {Map<number, Neighbour>} */
  byWay = new Map();
  /** @type {string | null} */
  url = null;

  /**
   * The pictures outlast a slider move. Any other change may have altered how they look.
   * @param {string | null} url
   * @param {boolean} afterMove
   */
  fetch(url, afterMove) {
    if (url === this.url) return;
    this.url = url;
    this.source?.close();
    if (!url || !afterMove) this.byWay.clear();
    if (!url) return;
    const source = (this.source = new EventSource(url));
    source.onerror = () => source.close(); // the end of the stream, too
    source.onmessage = ({ data }) => {
      const neighbour = JSON.parse(data);
      this.byWay.set(neighbour.way, neighbour);
    };
  }

  /** @param {[number, number]} position */
  at([percentile, topK]) {
    return [...this.byWay.values()].find((each) => each.percentile === percentile && each.top_k === topK)?.svg;
  }
}
