/** Adds machines to a simulation, and plans random faults for its first eight seconds. */
export function scheduleMishaps(simulation) {
  const { random } = simulation;
  simulation.faults = { loss: 0.25 * random(), repeat: 0.3 * random(), late: 0.2 * random() };
  const anyMachine = () => simulation.machines[Math.floor(random() * simulation.machines.length)];
  const addMachine = () =>
    simulation.addMachine({
      threads: 1 + Math.floor(3 * random()),
      msPerMember: [20, 50, 120, 320][Math.floor(4 * random())],
    });
  const suffer = (trait) => {
    const machine = anyMachine() ?? addMachine();
    machine[trait] = true;
    simulation.after(
      6000 * random(),
      () => (machine[trait] = !simulation.machines.includes(machine)),
    );
  };
  const mishaps = [
    addMachine,
    () => simulation.restartCoordinator(),
    () => suffer('isFrozen'),
    () => suffer('isDeaf'),
    () => {
      simulation.kill(anyMachine() ?? addMachine());
      simulation.after(3000 * random(), addMachine);
    },
    () => {
      // One unit fails once, which its job must outlive.
      const machine = anyMachine() ?? addMachine();
      if (!simulation.hasStumbled) {
        machine.failure = () => ((machine.failure = undefined), 'a passing fault');
      }
      simulation.hasStumbled = true;
    },
  ];
  for (let machines = 1 + 3 * random(); machines >= 1; machines--) addMachine();
  for (let count = 0; count < 6; count++) {
    simulation.after(8000 * random(), mishaps[Math.floor(random() * mishaps.length)]);
  }
}
