import * as three from 'three';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import { FIXED, GLASS, LAMP, LIGHT, MUTED, viridis } from '../picture/colours.ts';
import { cornerNormals } from '../picture/normals.ts';
import { outline } from '../picture/outline.ts';
import { CROWD, stems, THRONG, type Layer, type Marks, type Mesh, type Scene } from '../picture/scene.ts';
import { colourOf } from '../picture/sites.ts';
import { perScene, type Painter } from './painter.ts';

const vec3 = (values: readonly number[]): string => `vec3(${values.map((value) => value.toFixed(4)).join()})`;

/** The shading of picture/raster.ts, so that the view matches the saved figures. */
function wallMaterial(coloured: boolean): three.ShaderMaterial {
  const colour = coloured
    ? `vec4(tint * (1.0 - ${LIGHT} + ${LIGHT} * (n.z < 0.0 ? -lit : lit)), 1.0)`
    : `vec4(${vec3(GLASS.rgb)} / 255.0,
        ${GLASS.face} + ${GLASS.rim} * slant * slant * slant + ${GLASS.shade} * (1.0 - (n.z > 0.0 ? lit : ${GLASS.behind})))`;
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

/** The opacity of one sheet of a layer. */
const TINT = 0.15;

const geometryOf = ({ vertices, triangles }: Mesh): three.BufferGeometry =>
  new three.BufferGeometry()
    .setIndex(new three.BufferAttribute(triangles, 1))
    .setAttribute('position', new three.BufferAttribute(vertices, 3));

const layerMesh = (layer: Layer): three.Mesh =>
  new three.Mesh(
    geometryOf(layer),
    new three.MeshBasicMaterial({
      color: layer.colour,
      transparent: true,
      opacity: TINT,
      depthWrite: false,
      side: three.DoubleSide,
    }),
  );

function wallMesh(scene: Scene, normals: Float32Array): three.Mesh {
  const [indexed, { levels }] = [geometryOf(scene), scene];
  if (levels) indexed.setAttribute('color', new three.Uint8BufferAttribute([...levels].flatMap(viridis), 3, true));
  const geometry = indexed.toNonIndexed().setAttribute('normal', new three.BufferAttribute(normals, 3));
  return new three.Mesh(geometry, wallMaterial(levels !== undefined));
}

const lineGeometry = (ends: readonly Vec3[]): three.BufferGeometry =>
  new three.BufferGeometry().setAttribute('position', new three.Float32BufferAttribute(ends.flat(), 3));

function siteMesh(marks: Marks): three.InstancedMesh<three.BufferGeometry, three.Material> {
  const { points, radii, normals, fixed } = marks;
  const throng = points.length > THRONG;
  const detail = throng ? 6 : 20;
  // A disc with one side is not drawn on the far side of the body.
  const disc = (): three.BufferGeometry =>
    throng
      ? new three.CircleGeometry(1, 2 * detail).rotateX(-Math.PI / 2)
      : new three.CylinderGeometry(1, 1, 0.16, 2 * detail);
  const mesh = new three.InstancedMesh(
    normals ? disc() : new three.SphereGeometry(1, 2 * detail, detail),
    new three.MeshPhongMaterial({ transparent: true, shininess: 50, specular: normals ? '#000000' : '#555555' }),
    points.length,
  );
  // Drawn last, so that no sheet in front changes a site's colour.
  mesh.renderOrder = 1;
  const axis = new three.Vector3(0, 1, 0);
  points.forEach((point, j) => {
    const turn = new three.Quaternion().setFromUnitVectors(
      axis,
      normals ? new three.Vector3(...normals[j]).normalize() : axis,
    );
    mesh.setColorAt(j, new three.Color(j < fixed ? FIXED : colourOf(marks)));
    mesh.setMatrixAt(
      j,
      new three.Matrix4().compose(new three.Vector3(...point), turn, new three.Vector3().setScalar(radii[j])),
    );
  });
  return mesh;
}

/** All of a scene that does not depend on the placement. */
function bodyGroup(scene: Scene): three.Group {
  const normals = cornerNormals(scene);
  const group = new three.Group().add(wallMesh(scene, normals));
  if (scene.levels) return group;
  const ink = new three.LineBasicMaterial({ color: `rgb(${GLASS.rgb.join()})`, transparent: true, opacity: 0.55 });
  return group.add(new three.LineSegments(lineGeometry(outline(scene, normals)), ink), ...scene.layers.map(layerMesh));
}

/** For scenes within this radius. Undefined, with the canvas untouched, where there is no WebGL 2. */
export function webglPainter(canvas: HTMLCanvasElement, radius: number): Painter | undefined {
  const context = canvas.getContext('webgl2', { antialias: true, preserveDrawingBuffer: true });
  if (!context) return undefined;
  const renderer = new three.WebGLRenderer({ canvas, context });
  renderer.setClearColor('#ffffff');
  const camera = new three.OrthographicCamera();
  const lamp = new three.DirectionalLight('#ffffff', 2);
  const stemLines = new three.LineSegments(lineGeometry([]), new three.LineBasicMaterial({ color: MUTED }));
  const ambient = new three.AmbientLight('#ffffff', 1.4);
  const [world, bodyOf] = [new three.Scene(), perScene(bodyGroup)];
  let shown: { marks: Marks; mesh: ReturnType<typeof siteMesh> } | undefined;

  return (scene, { view, width, height, scale }, marks) => {
    if (shown?.marks !== marks) {
      for (const old of [shown?.mesh, shown?.mesh.geometry, shown?.mesh.material, stemLines.geometry]) old?.dispose();
      shown = { marks, mesh: siteMesh(marks) };
      stemLines.geometry = lineGeometry(stems(marks).flat());
    }
    world.clear().add(lamp, ambient, bodyOf(scene), ...(scene.levels ? [] : [shown.mesh, stemLines]));
    const [x, y] = [width / scale / 2, height / scale / 2];
    Object.assign(camera, {
      left: -x,
      right: x,
      top: y,
      bottom: -y,
      near: 0.5 * radius,
      far: 5.5 * radius,
    }).updateProjectionMatrix();
    camera.position.set(...view.eye).multiplyScalar(3 * radius);
    camera.up.set(...view.top);
    camera.lookAt(0, 0, 0);
    lamp.position.set(...LAMP).applyQuaternion(camera.quaternion);
    // Windows on the far side fade, since the glass alone hardly dims them.
    const fades = marks.normals ? marks.points.length <= THRONG : marks.points.length > CROWD;
    world.fog = fades ? new three.Fog('#ffffff', 2.6 * radius, 4.4 * radius) : null;
    if (
      canvas.width !== Math.floor(width * devicePixelRatio) ||
      canvas.height !== Math.floor(height * devicePixelRatio)
    ) {
      renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    }
    renderer.render(world, camera);
    return false;
  };
}
