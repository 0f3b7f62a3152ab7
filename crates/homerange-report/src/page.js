"use strict";
for (const slider of document.querySelectorAll(".slider input")) {
  const animal = slider.closest(".animal");
  const all = (selector) => [...animal.querySelectorAll(selector)];
  const show = (selector, text) => all(selector).forEach((element) => (element.textContent = text));
  const rows = all("tr[data-row]");
  const barred = (row) => Number(row.classList.contains("barred"));

  slider.addEventListener("input", () => {
    const lambda = Number(slider.value);
    const score = (row) => Number(row.dataset.excess) + lambda * Number(row.dataset.slope);
    const ranked = [...rows].sort((a, b) => barred(a) - barred(b) || score(a) - score(b));
    ranked.forEach((row, index) => {
      row.querySelector(".score").textContent = score(row).toFixed(2);
      // The table's row and its map.
      for (const element of all(`[data-row="${row.dataset.row}"]`)) {
        element.querySelector(".rank").textContent = index + 1;
        element.parentNode.append(element);
      }
    });
    show(".lambda", lambda);
    show(".verdict .winner", ranked[0].querySelector(".name").textContent);
    show(".verdict .area", ranked[0].querySelector(".size").textContent);
    for (const cursor of all(".cursor")) {
      cursor.setAttribute("transform", `translate(${(cursor.dataset.width * lambda) / slider.max})`);
    }
  });
}
