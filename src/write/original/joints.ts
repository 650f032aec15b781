// What stands between the items of a list in a rewrite. A separator, with any comment in it, belongs to the item before
// it. A new item gets only the layout of a neighbour: its line ending and its indentation.

import { CHARS } from "../../core/cursor.js";
import type { Node } from "../../kinds/node.js";
import type { RepeatNode } from "../../kinds/repeat.js";
import { planFill } from "../constructs/fill.js";
import { type Start, startOf } from "../read-back.js";
import type { Writer } from "../writer.js";
import { triviaAfter } from "./content.js";
import { keepingFill, mayDrop } from "./editor.js";
import type { ItemEditor } from "./items.js";
import {
  bytesOf,
  canRespell,
  charsOf,
  endingNear,
  headIn,
  indentOf,
  ownIndentOf,
  reindented,
  respell,
  tailIn,
  tailOf,
  textureOf,
  withEnding,
} from "./lines.js";
import type { Original } from "./original.js";

const withoutSpace = (chars: string): string => chars.replace(/[ \t\r\n]+/g, "");
const withTail = (chars: string, tail: string): string => chars.slice(0, chars.length - tailOf(chars).length) + tail;
const breaksLine = (chars: string): boolean => tailOf(chars).includes("\n");

/** White space without its blank lines. */
const layoutOf = (space: string, ending: string): string =>
  space.includes("\n") ? ending + space.slice(space.lastIndexOf("\n") + 1) : space;

/** Writes the items of a list, and all between them. */
export class Joints {
  /** The old item nearest to the one that is being written, or -1 if the list was empty. */
  #neighbour: number;

  constructor(
    private readonly items: ItemEditor,
    private readonly writer: Writer,
    private readonly list: Partial<Pick<RepeatNode, "separator" | "trailing" | "unnamed">>,
  ) {
    this.#neighbour = items.olds.length > 0 ? Math.max(0, items.change.matches.olds.find((old) => old >= 0) ?? 0) : -1;
  }

  writeAll(): boolean {
    const { items, writer, list } = this;
    for (let index = 0; index < items.items.length; ) {
      const copied = this.#gainsOrLosesLead(index) ? 0 : items.copyRun(writer, index);
      if (copied < 0 || (copied === 0 && !this.#writeOne(index))) return !list.unnamed && writer.under(index);
      index += Math.max(copied, 1);
    }
    return true;
  }

  #writeOne(index: number): boolean {
    const { items, writer } = this;
    const [old, start, isLast] = [items.oldIndexOf(index), startOf(writer), index === items.items.length - 1];
    if (old >= 0) this.#neighbour = old;
    const write = (): boolean => items.write(writer, index);
    const isNewText = old < 0 && items.editor.strategy.isBold && textureOf(items.olds.node).isText;
    if (!(isNewText ? withEnding(writer, this.#ending, write) : write())) return false;
    if ((old < 0 || this.#gainsOrLosesLead(index)) && this.#mayRespell(items.olds.node)) this.#layOutHead(index, start);
    const isAsBefore = old >= 0 && (isLast ? old === items.olds.length - 1 : items.oldIndexOf(index + 1) === old + 1);
    if (!isLast && old >= 0 && old === items.olds.length - 1 && this.#putsSeparatorBeforeRemark(index, start))
      return true;
    if (!isAsBefore && this.#mayRespell(items.olds.node)) this.#layOutItem(index, start, isLast);
    const { separator } = this.list;
    if (!separator) return true;
    const own = old >= 0 ? items.olds.gapAfter(old) : this.#gapOfGuest(index, separator);
    if (isAsBefore) return !own || this.#writeGap(separator, own);
    return isLast ? this.#writeLastGap(separator, own) : this.#writeInnerGap(separator, index, own);
  }

  #gainsOrLosesLead(index: number): boolean {
    return (this.items.oldIndexOf(index) === 0) !== (index === 0);
  }

  /** The separator that an item had in another list, if that holds a remark. */
  #gapOfGuest(index: number, separator: Node): Original | undefined {
    const gap = this.items.originalOf(index)?.following?.();
    return gap?.node === separator && this.#hasRemark(gap) ? gap : undefined;
  }

  #mayRespell(node: Node): boolean {
    return this.items.editor.strategy.isBold && canRespell(this.writer, node);
  }

  /** The index of a neighbour that another item followed, if any did. */
  get #inner(): number {
    return Math.max(Math.min(this.#neighbour, this.items.olds.length - 2), Math.min(this.#neighbour, 0));
  }

  get #ending(): string {
    const { olds } = this.items;
    return endingNear(this.#neighbour < 0 ? olds.original : olds.at(this.#neighbour));
  }

  /** The indentation that an item had, or for a new one its neighbour's. */
  #indentOf(index: number): ReturnType<typeof indentOf> {
    const old = this.items.oldIndexOf(index);
    return this.#neighbour < 0 ? undefined : indentOf(this.items.olds.at(old < 0 ? this.#neighbour : old));
  }

  /** The indentation of what follows the list, if that begins a line. */
  #closingIndent(last: Original): string | undefined {
    const tail = tailIn(last);
    return tail.includes("\n") ? tail.slice(tail.lastIndexOf("\n") + 1) : undefined;
  }

  /** Where each item holds the space in front of it, the first has what follows the bracket and the others the rest. */
  #layOutHead(index: number, start: Start): void {
    const { olds } = this.items;
    if (olds.length === 0 || !textureOf(olds.node).isText) return;
    const later = olds.at(Math.min(Math.max(this.#neighbour, 1), olds.length - 1));
    if (headIn(later) === "" || indentOf(later)) return;
    const head = layoutOf(headIn(index === 0 ? olds.at(0) : later), this.#ending);
    respell(this.writer, olds.node, start, (chars) => [chars.replace(/^[ \t\r\n]*/, head)]);
  }

  #layOutItem(index: number, start: Start, isLast: boolean): void {
    const { items, writer } = this;
    const { olds } = items;
    const { isText, seesEnd, literals } = textureOf(olds.node);
    const isNew = items.originalOf(index) === undefined;
    if (isText && isNew) {
      const indent = this.#neighbour < 0 ? undefined : ownIndentOf(olds.at(this.#neighbour));
      respell(writer, olds.node, start, (chars) => (indent ? [indent + chars.replace(/^[ \t]+/, "")] : []));
    }
    if (isText && olds.length > 0) {
      if (this.list.separator) this.#layOutBeforeSeparator(index, start, isLast);
      else this.#layOutTail(index, start, isLast);
    }
    if (isLast || this.list.separator) return;
    if (seesEnd) {
      // The item may have ended at the end of the input. Its own first byte stands in for that of the next one.
      const next = String.fromCharCode(Math.min(writer.out.buffer[start.mark], 0x7a));
      const ends = ["", this.#ending, ...literals.toReversed()];
      respell(writer, olds.node, start, (chars) => ends.map((end) => chars + end), { next });
    }
    // In the retry for tokens that run together.
    if (isText && writer.choices.wants(olds.node))
      respell(writer, olds.node, start, (chars) => (tailOf(chars) ? [] : [`${chars} `]));
  }

  /** The item that was last may end in a comment. Its new separator goes in front of that, if it can read the comment. */
  #putsSeparatorBeforeRemark(index: number, start: Start): boolean {
    const [{ items, writer }, { separator }] = [this, this.list];
    const [{ olds }, old] = [items, items.oldIndexOf(index)];
    const isLoose = (node: Node): boolean => textureOf(node).isText && this.#mayRespell(node);
    if (!separator || olds.gapAfter(old) || !isLoose(olds.node) || !isLoose(separator)) return false;
    const remark = charsOf(triviaAfter(olds.at(old))?.piece());
    const [written, next] = [writer.out.since(start.mark), withoutSpace(this.#simplest(separator))];
    if (withoutSpace(remark) === "" || next === "" || !charsOf(written).endsWith(remark)) return false;
    if (!respell(writer, olds.node, start, (chars) => [chars.slice(0, -remark.length)], { next })) return false;
    const joint = next + reindented(remark, this.#indentOf(index + 1)?.before);
    if (respell(writer, separator, startOf(writer), () => [joint], { keepsValue: false })) return true;
    writer.out.append(bytesOf(remark));
    return false;
  }

  /** With no separator, an item holds its own line ending and the next one's indentation. */
  #layOutTail(index: number, start: Start, isLast: boolean): void {
    const { olds } = this.items;
    const old = this.items.oldIndexOf(index);
    const model = tailIn(olds.at(isLast ? olds.length - 1 : this.#inner));
    const indent = isLast ? this.#closingIndent(olds.at(olds.length - 1)) : this.#indentOf(index + 1)?.before;
    const isOnlyLine = olds.length === 1 && !isLast && textureOf(olds.node).literals.includes("\n");
    const gainsEnding = (model.includes("\n") || isOnlyLine) && (old < 0 || old === olds.length - 1);
    respell(this.writer, olds.node, start, (chars) => {
      if (breaksLine(chars)) return [reindented(chars, indent)];
      return gainsEnding ? [withTail(chars, this.#ending + (indent ?? "")), chars + this.#ending] : [];
    });
  }

  /** In `[1, 2 ]` the space after the last item belongs to the bracket, so it stays at the end. */
  #layOutBeforeSeparator(index: number, start: Start, isLast: boolean): void {
    const { items, writer } = this;
    const { olds } = items;
    const last = olds.length - 1;
    const [closing, own] = [olds.gapAfter(last) ? "" : tailIn(olds.at(last)), olds.gapAfter(items.oldIndexOf(index))];
    // A comment in its separator is to stay on the item's line.
    if (closing === "" || (own && this.#hasRemark(own))) return;
    if (isLast) respell(writer, olds.node, start, (chars) => (breaksLine(chars) ? [] : [withTail(chars, closing)]));
    else if (items.oldIndexOf(index) === last) {
      const [tail, next] = [last > 0 ? tailIn(olds.at(this.#inner)) : "", this.#simplest(this.list.separator as Node)];
      respell(writer, olds.node, start, (chars) => [withTail(chars, tail)], { next });
    }
  }

  #writeGap(separator: Node, gap: Original | undefined): boolean {
    const { editor } = this.items;
    const anew = planFill(separator, editor.planner(this.writer));
    return (gap ? keepingFill(editor, gap, () => anew) : anew).run(this.writer, undefined);
  }

  #simplest(separator: Node): string {
    const { writer } = this;
    const checkpoint = writer.checkpoint();
    const chars = this.#writeGap(separator, undefined) ? charsOf(writer.out.since(checkpoint.mark)) : "";
    writer.rollback(checkpoint);
    return chars;
  }

  /** Whether a separator holds more than its token and white space. */
  #hasRemark(gap: Original): boolean {
    const { isText, isFree } = textureOf(gap.node);
    const [chars, simplest] = [charsOf(gap.piece()), isFree ? this.#simplest(gap.node) : ""];
    return isFree && (isText ? withoutSpace(chars).length > withoutSpace(simplest).length : chars !== simplest);
  }

  /** Writes a separator with the layout of another, and none of its remarks. */
  #writeLike(separator: Node, model: Original | undefined): boolean {
    if (!model || !this.#hasRemark(model)) return this.#writeGap(separator, model);
    const start = startOf(this.writer);
    if (!this.#writeGap(separator, undefined)) return false;
    const layout = layoutOf(tailIn(model), endingNear(model));
    if (textureOf(separator).isText && this.#mayRespell(separator))
      respell(this.writer, separator, start, (chars) => [withTail(chars, layout)], { keepsValue: false });
    return true;
  }

  #reindent(separator: Node, start: Start, indent: string | undefined): true {
    if (textureOf(separator).isText && this.#mayRespell(separator))
      respell(this.writer, separator, start, (chars) => [reindented(chars, indent)], { keepsValue: false });
    return true;
  }

  #writeInnerGap(separator: Node, index: number, own: Original | undefined): boolean {
    const { olds } = this.items;
    const start = startOf(this.writer);
    // The space after a trailing comma belongs to the bracket.
    const wasLast = this.items.oldIndexOf(index) === olds.length - 1;
    const keepsOwn = own && (!wasLast || this.#hasRemark(own));
    const model = olds.gapAfter(this.#inner);
    if (!(keepsOwn ? this.#writeGap(separator, own) : this.#writeLike(separator, model))) return false;
    if (!model && this.#neighbour >= 0 && textureOf(separator).isText && this.#mayRespell(separator)) {
      // The list had one item, so only the line that it stands on shows the style.
      const isOnOwnLine = this.#indentOf(index) !== undefined && olds.original.from > 0;
      const ended = (chars: string): string[] =>
        breaksLine(chars) || isOnOwnLine ? [withTail(chars, this.#ending)] : [];
      respell(this.writer, separator, start, ended, { keepsValue: false });
    }
    return this.#reindent(separator, start, this.#indentOf(index + 1)?.before);
  }

  #writeLastGap(separator: Node, own: Original | undefined): boolean {
    const { items, writer } = this;
    const { olds } = items;
    const [closing, start] = [olds.gapAfter(olds.length - 1), startOf(writer)];
    if (!own || !this.#hasRemark(own)) return !closing || this.#writeLike(separator, closing);
    const indent = this.#closingIndent(closing ?? olds.at(olds.length - 1));
    if (this.list.trailing) return this.#writeGap(separator, own) && this.#reindent(separator, start, indent);
    // The comment may be able to stay without its comma, as part of the item or of what follows the list.
    const [chars, token] = [charsOf(own.piece()), withoutSpace(this.#simplest(separator))];
    const at = chars.trimStart().startsWith(token)
      ? chars.indexOf(token)
      : chars.trimEnd().endsWith(token)
        ? chars.lastIndexOf(token)
        : -1;
    if (at < 0 || !textureOf(separator).isText || !items.editor.strategy.isBold || writer.out.unit > CHARS)
      return mayDrop(writer, own, own.from, own.to, "it is now the last item and has no separator");
    return writer.out.append(bytesOf(reindented(chars.slice(0, at) + chars.slice(at + token.length), indent)));
  }
}
