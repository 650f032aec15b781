// The tree that xml.ts gives, made from elements as they were written.

export interface Element {
  name: string;
  attributes: Record<string, string>;
  children: (Element | string)[];
}

/** An element as it was written. Text from a reference or CDATA is `quoted`, and so is never taken for layout. */
export interface Written extends Omit<Element, "children"> {
  children: (Written | string | { quoted: string })[];
}

/** Most elements are empty or hold one piece of text. */
function isFinished(element: Written): element is Element {
  const { children } = element;
  return children.length === 0 || (children.length === 1 && typeof children[0] === "string" && children[0] !== "");
}

const LAYOUT = /^[ \t]*\n[ \t\n]*$/;

/** Between elements with no other text, white space that breaks a line is only layout, unless xml:space keeps it. */
export function toElement(element: Written, dropsLayout: boolean, inherited = "default"): Element {
  if (isFinished(element)) return element;
  const { name, attributes } = element;
  const space = attributes["xml:space"] ?? inherited;
  const children: Element["children"] = [];
  const elements: Element[] = [];
  let isLayout = dropsLayout && space !== "preserve";
  let run = "";
  const endRun = (): void => {
    if (run === "") return;
    children.push(run);
    isLayout &&= LAYOUT.test(run);
    run = "";
  };
  for (const child of element.children) {
    if (typeof child === "string") run += child;
    else if ("quoted" in child) {
      run += child.quoted;
      isLayout = false;
    } else {
      endRun();
      const inner = toElement(child, dropsLayout, space);
      children.push(inner);
      elements.push(inner);
    }
  }
  endRun();
  return { name, attributes, children: isLayout && elements.length > 0 ? elements : children };
}
