import { ROW_HEIGHT } from "../metrics.js";
import { element } from "./dom.js";

/** Browsers cap an element's height, so a longer list scrolls at a smaller scale. */
const MOST_HEIGHT = 8e6;

/** A list of which only the rows in sight exist. */
export class VirtualList {
  readonly rows = element("div", "rows");
  readonly #sheet = element("div", "sheet");
  #length = 0;
  #drawn = "";

  constructor(
    private readonly pane: HTMLElement,
    private readonly drawRow: (index: number) => HTMLElement,
    private readonly onDraw: (first: number, last: number) => void,
  ) {
    this.#sheet.append(this.rows);
    pane.append(this.#sheet);
    pane.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(pane);
  }

  /** How many rows fit. */
  get page(): number {
    return Math.max(1, Math.floor(this.pane.clientHeight / ROW_HEIGHT));
  }

  get #scale(): number {
    const [height, { clientHeight }] = [this.#length * ROW_HEIGHT, this.pane];
    return height > MOST_HEIGHT ? (height - clientHeight) / (MOST_HEIGHT - clientHeight) : 1;
  }

  get #top(): number {
    return this.pane.scrollTop * this.#scale;
  }

  #draw(): void {
    const first = Math.floor(this.#top / ROW_HEIGHT);
    const last = Math.min(this.#length, first + this.page + 2);
    this.rows.style.top = `${this.pane.scrollTop - (this.#top - first * ROW_HEIGHT)}px`;
    if (this.#drawn === `${first} ${last}`) return;
    this.#drawn = `${first} ${last}`;
    this.rows.replaceChildren(...Array.from({ length: last - first }, (_, index) => this.drawRow(first + index)));
    this.onDraw(first, last);
  }

  setLength(rowCount: number): void {
    this.#length = rowCount;
    this.#drawn = "";
    this.#sheet.style.height = `${Math.min(rowCount * ROW_HEIGHT, MOST_HEIGHT)}px`;
    this.#draw();
  }

  /** A step scrolls as little as it can. A jump leaves room around the row. */
  reveal(row: number, isJump = false): void {
    const { pane } = this;
    const y = row * ROW_HEIGHT;
    const above = this.#top - y;
    const below = y + ROW_HEIGHT - this.#top - pane.clientHeight;
    if (isJump || Math.max(above, below) > 2 * ROW_HEIGHT)
      pane.scrollTop = ((row - (this.page >> 1)) * ROW_HEIGHT) / this.#scale;
    else if (above > 0) pane.scrollTop = Math.floor(y / this.#scale);
    else if (below > 0) pane.scrollTop = Math.ceil((this.#top + below) / this.#scale);
    this.#draw();
  }
}
