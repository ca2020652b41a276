/** A box of 3 × 2 × 2 with a unit tetrahedron inside it, which is scaled by ½, turned and then shifted. */
export const MDL = `ITERATIONS = 1e3 /* a comment /* within */ a comment */
half = 1/2 side = 2 * (half + 1) // side = 7
name = "a } string"
DEFINE_MOLECULES { ca { DIFFUSION_CONSTANT_3D = 2e-6 } }
cell BOX {
  CORNERS = [-1, -1, -1], [side - 1, 1, SQRT(1)]
  DEFINE_SURFACE_REGIONS { lid { ELEMENT_LIST = [TOP] } rest { EXCLUDE_REGION = lid } }
}
unused BOX { CORNERS = [5, 5, 5], [6, 6, 6] }
tip POLYGON_LIST {
  VERTEX_LIST { [0, 0, 0] [1, 0, 0] [0, 1, 0] [0, 0, +1.0e0] }
  ELEMENT_CONNECTIONS { [0, 2, 1] [0, 1, 3] [0, 3, 2] [1, 2, 3] [0, 1, 2] }
  DEFINE_SURFACE_REGIONS {
    legs { INCLUDE_ELEMENTS = [0 TO 3] EXCLUDE_ELEMENTS = [3] MOLECULE_DENSITY { ca' = 5 } }
  }
  REMOVE_ELEMENTS { ELEMENT_LIST = [4] }
  SCALE = half
}
DEFINE_SURFACE_REGIONS { tip[slope] { ELEMENT_LIST = [3] } }
INSTANTIATE Scene OBJECT {
  cell OBJECT cell {}
  nucleus OBJECT tip { ROTATE = [0, 0, 2], 90 TRANSLATE = [1, 0, 0] }
  release RELEASE_SITE { SHAPE = Scene.cell MOLECULE = ca NUMBER_TO_RELEASE = 9 }
}
`;

/** Two unit cubes in a row, as a part with one instance that is shifted and then turned. */
export const INP = `*Heading
 2 cubes, *not* a keyword
** a comment
*Part, name=Bar
*Node
${[...Array(12).keys()].map((k) => ` ${k + 11}, ${k % 3}., ${Math.floor(k / 3) % 2}., ${Math.floor(k / 6)}.`).join('\n')}
*Element, type=C3D8R,
 elset="Left one"
1, 11, 12, 15, 14,
   17, 18, 21, 20
*ELEMENT, TYPE=c3d8,
2, 12, 13, 16, 15, 18, 19, 22, 21
*Element, type=T3D2
3, 11, 12
*Elset, elset=Right
2,
*Elset, elset=Whole, generate
1, 1000000000, 1
*Solid Section, elset=Whole, material=Water
,
*End Part
*Assembly, name=Assembly
*Instance, name=Bar-1, part=BAR
 1., 0., 0.
 1., 0., 0., 1., 0., 1., 90.
*End Instance
*Elset, elset=_End_S4, internal, instance=Bar-1
 2,
*Surface, type=ELEMENT, name=End
_End_S4, S4
*End Assembly
*Step
*Node Output
U,
*End Step
`;
