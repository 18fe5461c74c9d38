import { testFaults } from '../support/faults.js';

testFaults('rest');
