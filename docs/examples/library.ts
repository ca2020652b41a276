import { energy, loadDomain, optimize, type OptimizeResult } from 'narrowcap';

const domain = await loadDomain('ellipsoid:1.5,1,2/3');
const best: OptimizeResult = await optimize({ domain, traps: 7, seed: 1 });
console.log(`p = ${best.energy.toFixed(10)}, ${best.coplanar ? 'coplanar' : 'not coplanar'}`);

const { meanTime } = await energy({ domain, points: best.points, radius: 0.01, diffusivity: 2 });
console.log(`mean capture time ${meanTime?.toFixed(4)}`);
