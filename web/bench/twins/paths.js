/** @typedef {{ node: number, cost: number }} Entry */

/** @type {(i: number, j: number, heap: Entry[]) => void} */
const swap = (i, j, heap) => {
  const held = heap[i];
  heap[i] = heap[j];
  heap[j] = held;
};

/** @type {(entry: Entry, heap: Entry[]) => void} */
const push = (entry, heap) => {
  let at = heap.push(entry) - 1;
  for (; at > 0 && heap[at].cost < heap[(at - 1) >> 1].cost; at = (at - 1) >> 1) swap(at, (at - 1) >> 1, heap);
};

/** @type {(heap: Entry[]) => Entry} */
const pop = (heap) => {
  const [top] = heap;
  swap(0, heap.length - 1, heap);
  heap.pop();
  /** @type {(a: number, b: number) => number} */
  const lesser = (a, b) => (b < heap.length && heap[b].cost < heap[a].cost ? b : a);
  for (let at = 0; ; ) {
    const least = lesser(lesser(at, 2 * at + 1), 2 * at + 2);
    if (least === at) return top;
    swap(at, least, heap);
    at = least;
  }
};

/** @type {(edges: Entry[][], source: number) => number} */
const distances = (edges, source) => {
  const best = new Array(edges.length).fill(1000000);
  const heap = [{ node: source, cost: 0 }];
  best[source] = 0;
  while (heap.length > 0) {
    const { node, cost } = pop(heap);
    if (cost !== best[node]) continue;
    for (const edge of edges[node]) {
      if (cost + edge.cost >= best[edge.node]) continue;
      best[edge.node] = cost + edge.cost;
      push({ node: edge.node, cost: cost + edge.cost }, heap);
    }
  }
  return best.reduce((sum, cost) => sum + cost);
};

export function main() {
  let seed = 1;
  /** @type {(below: number) => number} */
  const random = (below) => {
    seed = (seed * 48271) % 2147483647;
    return seed % below;
  };
  const edges = Array.from({ length: 50000 }, () =>
    Array.from({ length: 6 }, () => ({ node: random(50000), cost: 1 + random(100) })),
  );
  let total = 0;
  for (let source = 0; source < 25; source++) total += distances(edges, source);
  return total;
}
