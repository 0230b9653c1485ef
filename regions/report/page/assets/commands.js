// The commands that take a downloaded division further. Their `scenario` comes from command_line.py.

/** Each word has an element, so that the line does not break at a flag's dashes. */
function showLine(id, line) {
  refill(byId(id), line.split(/( )/).map((word) => (word === " " ? word : element("span", {}, word))));
}

function leakFlags(leaks) {
  return Object.keys(STRICT)
    .filter((name) => leaks[name] !== STRICT[name])
    .map((name) => `--${name} ${leaks[name]}`);
}

function showCommands({ run: { scenario }, leaks, model }, view) {
  const file = fileName(view, "csv");
  const [flags, own] = [leaks, model.leaks].map(leakFlags);
  showLine("evaluate", ["regions evaluate", scenario.words, "--division", file, ...flags].join(" "));
  showLine("optimise", ["regions optimise", scenario.words, "--from", file, "--max-moves 5", ...own].join(" "));
  const back = own.length ? `the front's own, give ${own.join(" ")}` : `the strict ones, leave out ${flags.join(" ")}`;
  const notes = [
    model.isWhatIf(leaks) && `It gives the what-if figures; for ${back}.`,
    scenario.note || "Run it in the folder where the search was run, with the CSV in that folder.",
  ];
  byId("evaluate-note").textContent = notes.filter(Boolean).join(" ");
  byId("hint").hidden = view.kind !== "edited";
}
