import { testFaults } from '../support/faults.js';

testFaults('sample');
