// Shows one screen at a time, which is a model or the list of models, and follows the links within the page.

class Screens {
  /**
   * An article is set up when it is first shown, so that a page with many opens quickly.
   * @type {Map<HTMLElement, Article>}
   */
  articles = new Map();
  screens = all(document, "main > *");
  /** @type {HTMLElement | null} */
  current = null;
  /** A page in a frame leaves the address and the history to the page round it. */
  hasAddress = window.parent === window;
  /** @type {HTMLDetailsElement[]} */
  openedForPrint = [];

  constructor() {
    this.show(this.screens[0]);
    if (this.hasAddress && location.hash) this.follow(location.hash);
    document.addEventListener("click", (event) => this.click(event));
    document.addEventListener("keydown", (event) => this.articles.get(this.current)?.press(event));
    addEventListener("hashchange", () => this.follow(location.hash));
    addEventListener("beforeprint", () => this.unfold());
    addEventListener("afterprint", () => this.fold());
  }

  /** @param {HTMLElement} screen */
  show(screen) {
    const before = this.articles.get(this.current);
    if (screen !== this.current && before?.player.finding) before.player.pause();
    this.current = screen;
    for (const each of this.screens) each.classList.toggle("showing", each === screen);
    if (screen.matches("article") && !this.articles.has(screen)) this.articles.set(screen, new Article(screen));
    return this.articles.get(screen);
  }

  /**
   * The browser would resolve a link in a srcdoc frame against the outer page's address, and leave this page.
   * @param {MouseEvent} event
   */
  click(event) {
    const hash = within(event, 'a[href^="#"]')?.getAttribute("href");
    if (!hash) return;
    event.preventDefault();
    const leadsToScreen = this.screens.includes(document.getElementById(hash.slice(1)));
    if (this.hasAddress && leadsToScreen && hash !== location.hash) location.hash = hash;
    this.follow(hash);
  }

  /** @param {string} hash */
  follow(hash) {
    const target = document.getElementById(hash.slice(1)) ?? this.screens[0];
    const screen = this.screens.find((each) => each.contains(target)) ?? this.screens[0];
    const left = this.current;
    const article = this.show(screen);
    if (target !== screen) article?.goTo(target);
    else if (left !== screen) (one(screen, `a[href="#${left.id}"]:not(.back)`) ?? one(screen, "h1")).focus();
  }

  unfold() {
    const closed = [...document.querySelectorAll("details")].filter((fold) => !fold.open);
    for (const fold of closed) fold.open = true;
    this.openedForPrint.push(...closed);
  }

  fold() {
    for (const fold of this.openedForPrint.splice(0)) fold.open = false;
  }

  /** @typedef {{article?: ArticleState}} PageState Without an article, the list of models is showing. */

  /** @returns {PageState} */
  save() {
    return { article: this.articles.get(this.current)?.save() };
  }

  /** @param {PageState | null | undefined} state */
  restore(state) {
    if (!state?.article) return;
    const screen = all(document, "article").find((article) => exhibitOf(article).key === state.article.key);
    if (screen) this.show(screen).restore(state.article);
  }
}

// This runs before the body is read, so the document that stands without the script never flashes up.
document.documentElement.classList.add("live");
document.addEventListener("DOMContentLoaded", () => {
  const screens = new Screens();
  // A page that embeds this one and replaces it uses these two to keep the reader's place.
  const bpmnchorView = { save: screens.save.bind(screens), restore: screens.restore.bind(screens) };
  Object.assign(window, { bpmnchorView });
});
