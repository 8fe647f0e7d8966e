// Lists of cards, in which a motif unfolds to the larger motifs that it may explain.

const CARDS_PER_PAGE = 24;

class CardList {
  /** `open` takes a row. */
  constructor(grid, more, classes, open) {
    Object.assign(this, { grid, more, classes, open });
    more?.addEventListener("click", () => focusOn(this.showMore()[0]));
  }

  show(rows) {
    Object.assign(this, { rows, shown: 0 });
    this.grid.replaceChildren();
    this.showMore();
    this.fit();
  }

  showMore() {
    const cards = this.rows.slice(this.shown, (this.shown += CARDS_PER_PAGE)).map((row) => this.card(row));
    this.grid.append(...cards);
    this.more.hidden = this.shown >= this.rows.length;
    return cards;
  }

  /** Widen the cards for large patterns or long labels, so that the text stays legible. */
  fit() {
    const drawings = [...this.grid.querySelectorAll("figure svg")];
    const widths = drawings.map((drawing) => drawing.width.baseVal.value).sort((a, b) => a - b);
    const typical = widths[Math.floor(widths.length * 0.75)] ?? 0;
    this.grid.style.setProperty("--card", `${Math.min(Math.max(225, typical * 0.85), 480)}px`);
  }

  card(row) {
    const { classes } = this;
    const card = html(
      "article",
      { class: "card", "data-motif": classes.motif[row] },
      html("header", {}, html("span", {}, classes.title(row), " ", classes.badges(row))),
      html("figure", {}, drawPattern(classes.pattern(row), classes.labels)),
      html("p", { class: "sentence" }, classes.sentence(row)),
      classes.remarkLines(row),
      drawNulls(classes, row, 220, 36),
      html("code", { title: classes.readable(row) }, classes.readable(row)),
    );
    card.firstChild.append(svgButton(classes.fileName(row), card));
    return this.enliven(card, row);
  }

  /** Make a card open and unfold, for the mouse and the keyboard. */
  enliven(card, row) {
    const keydown = (event) => {
      if (event.target !== card || (event.key !== "Enter" && event.key !== " ")) return;
      event.preventDefault();
      this.open(row);
    };
    const larger = this.classes.larger(row);
    const click = (event) => {
      event.stopPropagation();
      this.toggle(card, larger);
    };
    const words = counted(larger.length, "larger motif contains", "larger motifs contain");
    const look = { type: "button", class: "unfold", "aria-expanded": false };
    const button = larger.length ? html("button", { ...look, click }, `${words} it`) : [];
    return filled(card, { tabindex: 0, click: () => this.open(row), keydown }, [button]);
  }

  /** One card of a list is unfolded at a time, into a list of its own below the card's row. */
  toggle(card, rows) {
    const grid = card.parentElement;
    const unfolded = grid.querySelector(":scope > .fold");
    const before = unfolded?.previousElementSibling;
    const place = card.getBoundingClientRect().top;
    before?.querySelector(".unfold").setAttribute("aria-expanded", false);
    unfolded?.remove();
    scrollBy(0, card.getBoundingClientRect().top - place); // the card stays under the pointer
    if (before === card) return;
    const cards = html("div", { class: "cards" });
    const more = html("button", { type: "button", class: "more" }, "Show more");
    const note = "These contain the marked motif, and are not shown to go beyond their parts.";
    card.after(html("div", { class: "fold" }, html("p", { class: "hint" }, note), cards, more));
    card.querySelector(".unfold").setAttribute("aria-expanded", true);
    new CardList(cards, more, this.classes, this.open).show(rows);
  }
}
