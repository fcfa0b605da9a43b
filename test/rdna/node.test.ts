import { conform } from './conformance.ts';
import { node } from './entries/node.ts';

conform(node);
