import { faultMatrix } from './fault-matrix.js';
import { NETWORKS } from './matrix-networks.js';

for (const network of NETWORKS) faultMatrix(...network);
