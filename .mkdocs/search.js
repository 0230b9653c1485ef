// In a query, the search takes a hyphen for "not", and fails on --as-of. So a flag's hyphens are escaped on the way to
// its worker: twice, because the worker parses a query twice. search.py puts the list FLAGS before this.
(() => {
  const QUERY = 2; // the type of the message that holds one
  const post = Worker.prototype.postMessage;

  function escaped(word) {
    const flag = word.includes("-") && FLAGS.includes(`--${word}`) ? `--${word}` : word;
    return /^--[a-z]/i.test(flag) ? flag.replaceAll("-", String.raw`\\\-`) : word;
  }

  Worker.prototype.postMessage = function (message, ...others) {
    if (message?.type === QUERY) message = { ...message, data: message.data.replace(/[\w-]+/g, escaped) };
    return post.call(this, message, ...others);
  };

  // A page that the search leads to marks the words in `h`. For --as-of, that would be every "as" and "of".
  const address = new URL(location);
  if (address.searchParams.get("h")?.includes("--")) {
    address.searchParams.delete("h");
    history.replaceState(history.state, "", address);
  }
})();
