// The commands that take a downloaded division further. Their `scenario` comes from command_line.py.

function showCommands({ run: { scenario }, leaks }, view) {
  const file = fileName(view, "csv");
  const flags = Object.keys(STRICT)
    .filter((name) => leaks[name] !== STRICT[name])
    .map((name) => `--${name} ${leaks[name]}`);
  byId("evaluate").textContent = ["regions evaluate", scenario.words, "--division", file, ...flags].join(" ");
  byId("optimise").textContent = `regions optimise ${scenario.words} --from ${file} --max-moves 5`;
  const notes = [
    flags.length && `It gives the what-if figures; for the strict ones, leave out ${flags.join(" ")}.`,
    scenario.note || "Other paths are as the run was given them, so put the CSV where that was started.",
  ];
  byId("evaluate-note").textContent = notes.filter(Boolean).join(" ");
  byId("hint").hidden = view.kind !== "edited";
}
