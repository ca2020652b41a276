import * as three from 'three';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import { markup } from '../markup.ts';
import { GLASS, LAMP, MUTED, viridis } from '../picture/colours.ts';
import { outline } from '../picture/outline.ts';
import { stems, type Marks, type Scene } from '../picture/scene.ts';
import type { Painter } from './painter.ts';

const vec3 = (values: readonly number[]): string => `vec3(${values.map((value) => value.toFixed(4)).join()})`;

/** The shading of picture/raster.ts, so that the view matches the saved figures. */
function wallMaterial(coloured: boolean): three.ShaderMaterial {
  const colour = coloured
    ? 'vec4(tint * (0.85 + 0.15 * lit), 1.0)'
    : `vec4(${vec3(GLASS.rgb)} / 255.0,
        ${GLASS.face} + ${GLASS.rim} * slant * slant * slant + ${GLASS.shade} * (1.0 - (n.z > 0.0 ? lit : 0.6)))`;
  return new three.ShaderMaterial({
    transparent: !coloured,
    depthWrite: coloured,
    side: three.DoubleSide,
    vertexColors: coloured,
    vertexShader: `varying vec3 facing, tint;
      void main() {
        facing = normalMatrix * normal;
        tint = ${coloured ? 'color.rgb' : 'vec3(1.0)'};
        gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
      }`,
    fragmentShader: `varying vec3 facing, tint;
      void main() {
        vec3 n = normalize(facing);
        float slant = 1.0 - abs(n.z), lit = dot(n, ${vec3(LAMP)});
        gl_FragColor = ${colour};
      }`,
  });
}

function wallMesh({ vertices, triangles, levels }: Scene, normals: Float32Array): three.Mesh {
  const indexed = new three.BufferGeometry().setIndex(new three.BufferAttribute(triangles, 1));
  indexed.setAttribute('position', new three.BufferAttribute(vertices, 3));
  if (levels) indexed.setAttribute('color', new three.Uint8BufferAttribute([...levels].flatMap(viridis), 3, true));
  const geometry = indexed.toNonIndexed().setAttribute('normal', new three.BufferAttribute(normals, 3));
  return new three.Mesh(geometry, wallMaterial(levels !== undefined));
}

const lineGeometry = (ends: readonly Vec3[]): three.BufferGeometry =>
  new three.BufferGeometry().setAttribute('position', new three.Float32BufferAttribute(ends.flat(), 3));

function siteMesh({
  points,
  radii,
  normals,
  colour,
}: Marks): three.InstancedMesh<three.BufferGeometry, three.Material> {
  const detail = points.length > 200 ? 8 : 20;
  const mesh = new three.InstancedMesh(
    normals ? new three.CylinderGeometry(1, 1, 0.16, 2 * detail) : new three.SphereGeometry(1, 2 * detail, detail),
    new three.MeshPhongMaterial({ color: colour, shininess: 50, specular: normals ? '#000000' : '#555555' }),
    points.length,
  );
  const axis = new three.Vector3(0, 1, 0);
  points.forEach((point, j) => {
    const turn = new three.Quaternion().setFromUnitVectors(
      axis,
      normals ? new three.Vector3(...normals[j]).normalize() : axis,
    );
    mesh.setMatrixAt(
      j,
      new three.Matrix4().compose(new three.Vector3(...point), turn, new three.Vector3().setScalar(radii[j])),
    );
  });
  return mesh;
}

/** Undefined, with the canvas untouched, where there is no WebGL 2. */
export function webglPainter(canvas: HTMLCanvasElement, scene: Scene, normals: Float32Array): Painter | undefined {
  const context = canvas.getContext('webgl2', { antialias: true, preserveDrawingBuffer: true });
  if (!context) return undefined;
  const renderer = new three.WebGLRenderer({ canvas, context });
  renderer.setClearColor('#ffffff');
  const camera = new three.OrthographicCamera();
  const lamp = new three.DirectionalLight('#ffffff', 2);
  const stemLines = new three.LineSegments(lineGeometry([]), new three.LineBasicMaterial({ color: MUTED }));
  const world = new three.Scene().add(wallMesh(scene, normals), lamp, new three.AmbientLight('#ffffff', 1.4));
  if (!scene.levels) {
    const ink = new three.LineBasicMaterial({
      color: `rgb(${GLASS.rgb.join()})`,
      transparent: true,
      opacity: 0.55,
    });
    world.add(stemLines, new three.LineSegments(lineGeometry(outline(scene, normals)), ink));
  }
  let shown: { marks: Marks; mesh: ReturnType<typeof siteMesh> } | undefined;

  return ({ view, width, height, scale }, marks) => {
    if (!scene.levels && shown?.marks !== marks) {
      if (shown) world.remove(shown.mesh);
      for (const old of [shown?.mesh, shown?.mesh.geometry, shown?.mesh.material, stemLines.geometry]) old?.dispose();
      shown = { marks, mesh: siteMesh(marks) };
      world.add(shown.mesh);
      stemLines.geometry = lineGeometry(stems(scene, marks).flat());
    }
    const [x, y] = [width / scale / 2, height / scale / 2];
    Object.assign(camera, { left: -x, right: x, top: y, bottom: -y, near: 0.5, far: 5.5 }).updateProjectionMatrix();
    camera.position.set(...view.eye).multiplyScalar(3);
    camera.up.set(...view.top);
    camera.lookAt(0, 0, 0);
    lamp.position.set(...LAMP).applyQuaternion(camera.quaternion);
    // Windows on the far side fade, since the glass alone hardly dims them.
    world.fog = marks.normals || marks.points.length > 30 ? new three.Fog('#ffffff', 2.6, 4.4) : null;
    if (
      canvas.width !== Math.floor(width * devicePixelRatio) ||
      canvas.height !== Math.floor(height * devicePixelRatio)
    ) {
      renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    }
    renderer.render(world, camera);
    return markup``;
  };
}
