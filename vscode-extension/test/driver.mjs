// Does in the editor what a person would.
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { after, afterEach } from 'node:test';
import { browserPath, startEditor } from './code-server.mjs';

const QUIET = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.colorTheme': 'Default Dark Modern',
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'editor.fontSize': 13,
  'breadcrumbs.enabled': false,
  'files.autoSave': 'off',
  'git.enabled': false,
};

export const skip = !process.env.CI && !(browserPath && process.platform === 'linux') && 'needs Linux and Chromium';

/** For the suite that calls it: leaves a picture of each test that fails, and stops the editor at the end. */
export function tidyUp(started) {
  afterEach(async (test) => {
    if (test.passed === false) {
      await started().screenshot(`failed ${test.name}`);
    }
    await started().page.keyboard.press('Escape');
  });
  after(() => started()?.stop());
}

export async function drive(files, machine) {
  const editor = await startEditor(QUIET, machine);
  const { page } = editor;
  Object.entries(files).forEach(([name, text]) => writeFileSync(path.join(editor.workspace, name), text));
  await page.goto(editor.url);
  await page.locator('.explorer-folders-view .monaco-list-row').first().waitFor();

  /** Types into the quick input, and takes the entry with this label. */
  async function pick(typed, label) {
    await page.keyboard.press('F1');
    await choose(typed, label);
  }

  async function choose(typed, label) {
    await page.locator('.quick-input-box input').fill(typed);
    await page.locator('.quick-input-list .monaco-list-row', { hasText: label }).first().click();
  }

  /** A scroll or a late diagnostic closes a pop-up, and an answer may not be ready, so a person would try again. */
  async function summon(open, popup) {
    for (let tries = 15; ; tries--) {
      await open();
      try {
        await popup.waitFor({ timeout: 3000 });
        return popup;
      } catch (error) {
        if (!tries) {
          throw error;
        }
        await page.keyboard.press('Escape');
      }
    }
  }

  return {
    ...editor,
    hover: (text) => summon(() => pick('>Show or Focus Hover', 'Show or Focus Hover'), page.locator('.monaco-hover:visible', { hasText: text })),
    offerFix: (title) => summon(() => page.keyboard.press('Control+.'), page.locator('.action-widget .focused', { hasText: title })),
    panel: page.frameLocator('iframe.webview.ready').frameLocator('#active-frame'),
    command: (title) => pick(`>${title}`, title),
    // The editor shows each space as a non-breaking one.
    line: (text) => page.locator('.view-line', { hasText: new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll(' ', '\\s')) }).first(),
    async open(name) {
      await pick(name, name);
      await page.locator(`.monaco-editor.focused[data-uri$="${name}"] .view-line`).first().waitFor();
    },
    async goTo(line, column) {
      await pick(`:${line}:${column}`, String(line));
      await page.locator('#status\\.editor\\.selection', { hasText: `Ln ${line}, Col ${column}` }).waitFor();
    },
    async theme(name, className) {
      await pick('>Preferences: Color Theme', 'Preferences: Color Theme');
      await page.locator('.quick-input-box input[placeholder*="Color Theme"]').waitFor();
      await choose(name, name);
      await page.locator(`.monaco-workbench.${className}`).waitFor();
    },
    async screenshot(name) {
      await page.mouse.move(20, 500);
      await page.waitForTimeout(700);
      await page.screenshot({ path: path.join(import.meta.dirname, '../screenshots', `${name}.png`) });
    },
  };
}
