
// The legend, the search, and the reasons of what was clicked.

const MOST_LISTED = 10;

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children); // a string becomes a text node
  return made;
}

function choice(label, aside, action) {
  const button = element("button", element("span", label), element("span", aside));
  button.onclick = action;
  return button;
}

function sectionChoice(s, near = null) {
  return choice(content.ids[s], factText(content.facts[0], s), () => {
    choose(s, null, near);
    if (!near) lookAt(boxes.slice(4 * s, 4 * s + 4), 0.35);
  });
}

// `near` has all that lay under the click, since a trench's cables cover one another.
function choose(section, fault, near) {
  Object.assign(shown, { section, fault });
  const index = section ?? fault;
  byId("chosen").hidden = index === null;
  byId("start").hidden = index !== null;
  refresh();
  if (index === null) return;
  const facts = (section === null ? content.faults : content).facts.filter((fact) => factText(fact, index));
  byId("name").textContent = section === null ? "A past fault" : content.ids[section];
  byId("facts").replaceChildren(
    ...facts.map((fact) => element("tr", element("th", fact.label), element("td", factText(fact, index)))),
  );
  const others = [
    ...(near?.sections ?? []).filter((s) => s !== section).map((s) => sectionChoice(s, near)),
    ...(near?.faults ?? []).filter((f) => f !== fault).map(
      (f) => choice("Fault", factText(content.faults.facts[0], f), () => choose(null, f, near)),
    ),
  ];
  byId("others").replaceChildren(...(others.length ? [element("p", "Also here:"), ...others] : []));
}

function clicked(x, y) {
  const reach = 7 / camera.scale;
  const sections = sectionsNear(x, y, reach).slice(0, MOST_LISTED / 2);
  const faults = shown.faults ? faultsNear(x, y, reach).slice(0, MOST_LISTED / 2) : [];
  choose(sections[0] ?? null, sections.length ? null : faults[0] ?? null, { sections, faults });
}

let foldedIds = null;

function search() {
  const typed = byId("search").value.trim().toLowerCase(), exact = [], partly = [];
  foldedIds ??= content.ids.map((id) => id.toLowerCase());
  if (typed) foldedIds.forEach((id, s) => id.includes(typed) && (id === typed ? exact : partly).push(s));
  const found = exact.concat(partly), more = found.length - MOST_LISTED;
  const remark = more > 0 ? `And ${more.toLocaleString("en")} more.` : "No section on the map has that id.";
  byId("found").replaceChildren(
    ...found.slice(0, MOST_LISTED).map((s) => sectionChoice(s)),
    ...(typed && (more > 0 || !found.length) ? [element("p", remark)] : []),
  );
}

function showView(view) {
  shown.view = view;
  byId("views").replaceChildren(...content.views.map((each) => {
    const button = element("button", each.name);
    button.setAttribute("aria-pressed", each === view);
    button.onclick = () => showView(each);
    return button;
  }));
  byId("legend").replaceChildren();
  for (const heading of new Set(view.legend.map((entry) => entry.heading))) {
    byId("legend").append(element("b", heading));
    for (const entry of view.legend.filter((each) => each.heading === heading).reverse()) {
      const line = element("div", element("i"), entry.label, element("small", entry.amount));
      line.className = "entry";
      line.firstChild.style.background = entry.colour;
      byId("legend").append(line);
    }
  }
  repaint();
}

byId("remark").textContent = content.remark;
byId("notes").append(...[content.source, ...content.notes].map((note) => element("p", note)));
byId("worst").append(...content.ids.slice(0, MOST_LISTED).map((_, s) => sectionChoice(s)));
byId("search").oninput = search;
byId("search").onkeydown = ({ key }) => {
  const first = byId("found").querySelector("button");
  if (key !== "Enter" || !first) return;
  first.click();
  byId("found").replaceChildren();
};
byId("close").onclick = () => choose(null, null, null);
byId("in").onclick = () => zoom(2);
byId("out").onclick = () => zoom(0.5);
byId("all").onclick = () => lookAt(wholeNetwork, 0.94);
byId("faults").onchange = () => {
  shown.faults = byId("faults").checked;
  repaint();
};
followGestures(clicked);
addEventListener("resize", resize);
resize();
showView(shown.view);
lookAt(wholeNetwork, 0.94);
