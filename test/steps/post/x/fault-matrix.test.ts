import { xStandIn } from '../../../stand-ins/x.js';
import { faultMatrix } from '../fault-matrix.js';

faultMatrix('X', xStandIn);
