// What textual-serve's page lacks: the token, and the visitor's files.
"use strict";

const { token, uploadMb } = document.body.dataset;
const element = (id) => document.getElementById(id);
let visitor = "";
let why = "The connection has been lost, or the server is full.";

const addressOf = (name) => `files/${visitor}/${encodeURIComponent(name)}?token=${token}`;

function tell(text, isRefusal = false) {
  element("status").textContent = element("status").title = text;
  element("status").className = isRefusal ? "refused" : "";
}

function list(names) {
  const links = names.map((name) =>
    Object.assign(document.createElement("a"), {
      href: addressOf(name), download: name, textContent: `↓ ${name}`, title: "Download",
    }));
  element("files").replaceChildren(...links);
}

async function upload(files) {
  document.querySelector(".xterm-helper-textarea").focus();
  for (const file of files) {
    if (file.size > uploadMb * 2 ** 20) {
      return tell(`${file.name} is past the limit of ${uploadMb} MB.`, true);
    }
    tell(`Sending ${file.name}…`);
    const sent = await fetch(addressOf(file.name), { method: "PUT", body: file }).catch(() => null);
    if (!sent?.ok) {
      return tell(`${file.name}: ${sent ? await sent.text() : "not sent; zip a folder first"}`, true);
    }
  }
  tell("Sent. Type its name where the console asks for a file.");
}

// textual.js makes the socket, and passes over messages that it does not know.
window.WebSocket = class extends WebSocket {
  constructor(path) {
    super(new URL(`${path}&token=${token}`, location).href.replace(/^http/, "ws"));
    this.addEventListener("message", ({ data }) => {
      const [kind, content] = typeof data === "string" ? JSON.parse(data) : [];
      if (kind === "visitor") {
        visitor = content;
        tell("Files that you upload or export appear here.");
        document.querySelector(".xterm-helper-textarea").focus();
      } else if (kind === "files") {
        list(content);
      } else if (kind === "ended") {
        why = content ? `${content[0].toUpperCase()}${content.slice(1)}.` : "The session has ended.";
      }
    });
    this.addEventListener("close", () => {
      element("why").textContent = why;
      element("ended").hidden = false;
    });
  }
};

element("upload").onclick = () => element("chooser").click();
element("chooser").onchange = ({ target }) => upload([...target.files]).then(() => (target.value = ""));
element("again").onclick = () => location.reload();
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  upload([...event.dataTransfer.files]);
};

// The terminal measures its font as it starts, and so must wait for it.
const startTerminal = window.onload;
window.onload = async () => {
  await Promise.allSettled(["15px", "bold 15px"].map((x) => document.fonts.load(`${x} "Roboto Mono"`, "A⣿")));
  startTerminal();
};
