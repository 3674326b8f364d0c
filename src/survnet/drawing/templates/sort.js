// A click on a column's heading sorts by it. Cells without a number go last.
document.addEventListener("click", (event) => {
  const heading = event.target.closest("th[scope=col]");
  if (!heading) return;
  const body = heading.closest("table").tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const value = (row) => {
    const [top, bottom] = text(row).replaceAll(",", "").replace("−", "-").split("/");
    return parseFloat(top) / (bottom ? parseFloat(bottom) : 1);
  };
  const byNumber = (a, b) => isNaN(value(a)) - isNaN(value(b)) || sign * (value(a) - value(b)) || 0;
  const byText = (a, b) => sign * text(a).localeCompare(text(b), "en", { numeric: true });
  const rows = [...body.rows].sort(heading.classList.contains("number") ? byNumber : byText);
  for (const row of rows) body.appendChild(row);
});
