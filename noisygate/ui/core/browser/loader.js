// The one script that Streamlit is given as text. It loads the rest as ordinary modules, or says why not.
// Streamlit has no public way to serve a folder of modules, so pyproject.toml allows only tested releases.

const FAILED =
  "Part of noisygate did not load. Your saved work is safe. Reload the page. If this comes back, " +
  "allow this site in any content blocker, or reinstall noisygate. The browser's console has details.";

/** Once for the page, however many parts fail. It cannot count on our styles. */
function showFailure(parent) {
  if (document.getElementById("ng-failure")) return;
  const message = Object.assign(document.createElement("p"), { id: "ng-failure", textContent: FAILED });
  message.setAttribute("role", "alert");
  message.style.cssText = "margin: 1em 0; padding: 1em; border: 2px solid #c2410c; border-radius: 6px";
  parent.append(message);
}

export default async function mount(component) {
  try {
    // Every page lies directly under the app's root, also under a base path or behind a proxy.
    const [loadedFrom] = performance.getEntriesByType("navigation");
    const load = (file) =>
      import(new URL(`component/${component.data.assets}/${file}`, loadedFrom.name).href);
    const { show } = await load("parts.js");
    if (!CSS.supports("color", "light-dark(red, red)"))
      await (await load("core/browser/light_dark.js")).copied;
    await show(component);
  } catch (error) {
    console.error(error);
    showFailure(component.parentElement);
  }
}
