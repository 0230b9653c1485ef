// The commands that take a downloaded division further. Their `scenario` comes from command_line.py.

/** Each word has an element, so that the line does not break at a flag's dashes. */
function showLine(id, line) {
  refill(byId(id), line.split(/( )/).map((word) => (word === " " ? word : element("span", {}, word))));
}

function showCommands({ run: { scenario }, leaks }, view) {
  const file = fileName(view, "csv");
  const flags = Object.keys(STRICT)
    .filter((name) => leaks[name] !== STRICT[name])
    .map((name) => `--${name} ${leaks[name]}`);
  showLine("evaluate", ["regions evaluate", scenario.words, "--division", file, ...flags].join(" "));
  showLine("optimise", `regions optimise ${scenario.words} --from ${file} --max-moves 5`);
  const notes = [
    flags.length && `It gives the what-if figures; for the strict ones, leave out ${flags.join(" ")}.`,
    scenario.note || "Run it in the folder where the search was run, with the CSV in that folder.",
  ];
  byId("evaluate-note").textContent = notes.filter(Boolean).join(" ");
  byId("hint").hidden = view.kind !== "edited";
}
