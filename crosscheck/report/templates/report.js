const form = document.getElementById("section:filter");
const rows = [...document.querySelectorAll("tr[data-verdict]")];
const plain = (text) => text.toLowerCase().replace(/\s+/g, " ");

function wordsOf(row) {
  const heading = row.parentNode.querySelector(".group");
  return plain([heading, row.querySelector(".place"), row.querySelector("summary")].map((each) => each?.textContent).join(" "));
}

function filter() {
  const typed = plain(form.words.value).trim();
  const chosen = ["verdict", "origin"].filter((name) => form.elements[name]?.value);
  // "Theorem 1" is meant as a phrase; words that nowhere stand together are looked for one by one.
  const wanted = rows.some((row) => wordsOf(row).includes(typed)) ? [typed] : typed.split(" ");
  for (const row of rows) {
    const isChosen = chosen.every((name) => row.dataset[name] === form.elements[name].value);
    row.hidden = !isChosen || !wanted.every((word) => wordsOf(row).includes(word));
  }
  for (const group of document.querySelectorAll(".claims > tbody")) {
    group.hidden = !group.querySelector("tr[data-verdict]:not([hidden])");
  }
  const shown = rows.filter((row) => !row.hidden).length;
  form.shown.value = `${shown} of ${rows.length} claims`;
  document.querySelector(".claims").classList.toggle("filtered", shown < rows.length);
}

function reveal(fragment) {
  const target = document.getElementById(decodeURIComponent(fragment.slice(1)));
  if (!target) return;
  if (target.closest("tr[hidden]")) {
    form.reset();
    filter();
  }
  for (let fold = target.closest("details"); fold; fold = fold.parentNode.closest("details")) fold.open = true;
  target.scrollIntoView();
}

if (form) {
  form.hidden = false;
  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("pageshow", filter);
}
addEventListener("hashchange", () => reveal(location.hash));
// A second click on the same link changes no fragment.
addEventListener("click", (event) => {
  if (location.hash && event.target.closest("a")?.hash === location.hash) reveal(location.hash);
});
reveal(location.hash);
