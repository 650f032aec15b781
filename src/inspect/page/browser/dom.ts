export const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

export const element = (tag: string, className: string, text = ""): HTMLElement =>
  Object.assign(document.createElement(tag), { className, textContent: text });

export function onKeys(pane: HTMLElement, actions: Record<string, () => unknown>): void {
  pane.addEventListener("keydown", (event) => {
    if (!Object.hasOwn(actions, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.target instanceof HTMLInputElement && event.target !== pane) return;
    event.preventDefault();
    actions[event.key]();
  });
}
