/** Seeded dendritic spines, in µm, with the faults of meshes from electron microscopy. */
import { add, addScaled, cross, distance, dot, norm, scale, subtract, unit } from '../../core/geometry/vector.ts';
import { createRandom } from '../../core/random.ts';

const DEGREE = Math.PI / 180;
const mean = (points) => scale(points.reduce(add), 1 / points.length);
const normalOf = ([a, b, c]) => unit(cross(subtract(b, a), subtract(c, a)));

/** Radius and height along a neck and then round a head, as a fine polygon. */
function profile(between) {
  const [neck, length, head, flatness] = [
    between(0.06, 0.12),
    between(0.3, 0.8),
    between(0.18, 0.35),
    between(0.7, 1.2),
  ];
  const start = Math.asin(neck / head);
  const shares = Array.from({ length: 200 }, (_, k) => k / 199);
  const points = [
    ...shares.slice(0, -1).map((s) => [neck * (1 + 0.3 * (1 - s) ** 4), s * length]),
    ...shares
      .map((s) => start + s * (Math.PI - start))
      .map((angle) => [head * Math.sin(angle), length + flatness * head * (Math.cos(start) - Math.cos(angle))]),
  ];
  let [arc, area] = [0, 0];
  const samples = points.map(([r, z], k) => {
    const step = k && Math.hypot(r - points[k - 1][0], z - points[k - 1][1]);
    [arc, area] = [arc + step, area + 2 * Math.PI * r * step];
    return { r, z, arc };
  });
  return { samples, arc, area, neck };
}

/** Triangles between two rings of vertices, each listed by rising angle. */
function zip(lower, upper) {
  const faces = [];
  const at = (ring, k) => ring[k % ring.length];
  for (let [i, j] = [0, 0]; i < lower.length || (upper.length > 1 && j < upper.length);) {
    if ((i + 0.5) / lower.length <= (j + 0.5) / upper.length || upper.length === 1)
      faces.push([at(lower, i), at(lower, ++i), at(upper, j)]);
    else faces.push([at(lower, i), at(upper, j + 1), at(upper, j++)]);
  }
  return faces;
}

/** The wall from a ragged rim to the tip, bent and lumpy, of about that many faces. */
function wall(between, count) {
  const { samples, arc, area, neck } = profile(between);
  const edge = Math.sqrt((4 * area) / (Math.sqrt(3) * count));
  const rows = Math.round(arc / (0.866 * edge));
  const [bend, oval] = [between(-0.25, 0.25), between(0.75, 1)];
  const waves = [1, 2, 3].map((order) => ({
    order,
    size: between(0, 0.07),
    pitch: between(-8, 8),
    phase: between(0, 7),
  }));
  const vertices = [];
  const rings = Array.from({ length: rows + 1 }, (_, row) => {
    const { r, z } = samples.find((sample) => sample.arc >= (arc * row) / rows) ?? samples.at(-1);
    const around = row === rows ? 1 : Math.max(5, Math.round((2 * Math.PI * r) / edge));
    return Array.from({ length: around }, (_, k) => {
      const angle = (2 * Math.PI * (k + between(-0.2, 0.2))) / around;
      const lump = waves.reduce(
        (sum, wave) => sum + wave.size * Math.cos(wave.order * angle + wave.pitch * z + wave.phase),
        1,
      );
      const height = z + edge * (row === 0 ? between(-1.2, 0.4) : (between(-0.1, 0.1) * Math.min(r, neck)) / neck);
      return (
        vertices.push([lump * r * Math.cos(angle) + bend * height ** 2, oval * lump * r * Math.sin(angle), height]) - 1
      );
    });
  });
  return { vertices, faces: rings.slice(1).flatMap((ring, row) => zip(rings[row], ring)), rim: rings[0], neck, edge };
}

/** Two faces on one edge ab, away from the rim and from earlier faults. They are taken out of the mesh. */
function takePair({ faces }, used, between) {
  for (;;) {
    const first = faces[Math.floor(between(0, faces.length))];
    const [a, b, c] = first;
    const second = faces.find((face) => face !== first && face.includes(a) && face.includes(b));
    const d = second?.find((k) => k !== a && k !== b);
    if (d === undefined || [a, b, c, d].some((k) => used.has(k))) continue;
    for (const k of [a, b, c, d]) used.add(k);
    for (const face of [first, second]) faces.splice(faces.indexOf(face), 1);
    return [a, b, c, d];
  }
}

/** Puts the pair back with a new vertex so near the edge ab that one face has two such angles. */
function addSliver({ vertices, faces }, [a, b, c, d], angle) {
  const [along, middle] = [subtract(vertices[b], vertices[a]), mean([vertices[a], vertices[b]])];
  const across = unit(cross(normalOf([a, b, c].map((k) => vertices[k])), along));
  const p = vertices.push(addScaled(middle, (Math.tan(angle) * norm(along)) / 2, across)) - 1;
  faces.push([a, b, p], [b, c, p], [c, a, p], [b, a, d]);
}

/** Puts the pair back with a blade on the edge ab, whose sides meet at that angle. At 0 they weld into a fin. */
function addBlade({ vertices, faces }, [a, b, c, d], angle) {
  const [from, to, left, right] = [a, b, c, d].map((k) => vertices[k]);
  const [middle, half] = [mean([from, to]), distance(from, to) / 2];
  const up = unit(add(normalOf([from, to, left]), normalOf([to, from, right])));
  const side = scale(unit(cross(up, subtract(to, from))), Math.tan(angle / 2) * half * Math.SQRT1_2);
  const [p, q, top] = [add(middle, side), subtract(middle, side), addScaled(middle, half, up)].map(
    (point) => vertices.push(point) - 1,
  );
  faces.push([a, p, c], [p, b, c], [a, top, p], [top, b, p], [b, q, d], [q, a, d], [b, top, q], [top, a, q]);
}

/**
 * A closed mesh of 600 to 3,000 triangles, with slivers down to 1° and wedges down to 17°. A fan closes its ragged
 * neck. In three seeds of four the fan crosses the wall, and the mesh needs `repair`; the rest, and some of those, have fins.
 */
export function spine(seed) {
  const random = createRandom('spine', seed);
  const between = (low, high) => low + (high - low) * random();
  const crosses = seed % 4 !== 0;
  const fins = !crosses || random() < 0.3 ? Math.ceil(between(0, 3)) : 0;
  const mesh = wall(between, 650 * (2800 / 650) ** random());
  const { vertices, faces, rim, neck, edge } = mesh;

  const used = new Set(vertices.flatMap((point, k) => (point[2] < neck + 2 * edge ? [k] : [])));
  for (const degrees of [1, ...Array.from({ length: 9 }, () => between(1, 8))])
    addSliver(mesh, takePair(mesh, used, between), degrees * DEGREE);
  for (const degrees of [17, between(17, 45), ...Array(fins).fill(0)])
    addBlade(mesh, takePair(mesh, used, between), degrees * DEGREE);

  const points = rim.map((k) => vertices[k]);
  const [centre, turn] = [mean(points), between(0, 2 * Math.PI)];
  const outwards = [Math.cos(turn), Math.sin(turn), 0];
  const reach = Math.max(...points.map((point) => dot(subtract(point, centre), outwards)));
  const [aside, height] = crosses ? [between(1, 1.25) * reach, between(0.6, 1.2) * edge] : [0, -0.4 * edge];
  const [x, y] = addScaled(centre, aside, outwards);
  const apex = vertices.push([x, y, height]) - 1;
  rim.forEach((vertex, k) => faces.push([vertex, rim.at(k - 1), apex]));
  return { vertices, faces, crosses, fins };
}

/** The mesh as ASCII STL in single precision, where every face has its own vertices. */
export function stlText({ vertices, faces }) {
  const facets = faces.map((face) => {
    const corners = face.map((k) => `vertex ${vertices[k].map(Math.fround).join(' ')}\n`);
    return `facet normal 0 0 0\nouter loop\n${corners.join('')}endloop\nendfacet\n`;
  });
  return `solid spine\n${facets.join('')}endsolid spine\n`;
}
