import { slowFaultMatrix } from './fault-matrix.js';
import { NETWORKS } from './matrix-networks.js';

for (const network of NETWORKS) slowFaultMatrix(...network);
