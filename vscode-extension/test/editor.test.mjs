// The packaged extension in real VS Code, from a first start with no server. Leaves pictures in screenshots/.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { before, describe, it } from 'node:test';
import { CHECKOUT, PYTHON } from './code-server.mjs';
import { drive, skip, tidyUp } from './driver.mjs';
import { journey, journeyFiles } from './journey.mjs';

const examples = Object.fromEntries(
  readdirSync(path.join(CHECKOUT, 'examples'))
    .filter((name) => name.endsWith('.ft'))
    .map((name) => [name, readFileSync(path.join(CHECKOUT, 'examples', name))]),
);
const large = ['toplevel g0;'];
for (let n = 0; n < 5000; n++) {
  const below = [2 * n + 1, 2 * n + 2].filter((each) => each < 5000).map((each) => `g${each}`);
  large.push(`g${n} ${n % 3 === 1 ? 'and' : 'or'} ${below.join(' ')} e${n};`, `e${n} prob=0.01;`);
}
const files = {
  ...examples,
  ...journeyFiles,
  'hall.ft': '',
  'large.ft': large.join('\n'),
  'names.ft': 'toplevel T;\nT and "<img src=x>" "[x](command:y)" "a|b";\n',
};
const reference = process.env.FAULTLENS_REFERENCE;

describe('in VS Code', { skip, timeout: 900_000 }, () => {
  let code, page, panel;
  const box = (name) => panel.locator(`[data-name="${name}"]`).first();
  const lit = () => panel.locator('.event.failed').evaluateAll((all) => [...new Set(all.map((each) => each.dataset.name))].sort());
  const hover = async (line, column, text) => {
    await code.goTo(line, column);
    return code.hover(text);
  };
  const switchTo = async (name) => {
    await code.command('View: Focus First Editor Group');
    await code.open(name);
  };

  before(async () => {
    code = await drive(files);
    if (reference) {
      cpSync(path.join(reference, 'mhtgr'), path.join(code.workspace, 'reactor'), { recursive: true });
      for (const [source, name] of [['aralia/das9201.xml', 'aralia.ft'], ['plant/SGTR-1.xml', 'plant.ft']]) {
        execFileSync(PYTHON, ['-m', 'faultlens', 'convert', path.join(reference, source), '-o', path.join(code.workspace, name)], { stdio: 'pipe' });
      }
    }
    ({ page, panel } = code);
    await code.command('View: Toggle Primary Side Bar Visibility');
  });
  tidyUp(() => code);

  describe('a newcomer', () => journey(() => code));

  it('marks a superfluous event and a loop', async () => {
    await code.open('hydraulic-electric.ft');
    await page.locator('.squiggly-warning').first().waitFor({ timeout: 240_000 });
    await page.locator('.squiggly-info').first().waitFor();
    await page.locator('.squiggly-inline-unnecessary', { hasText: 'Valve' }).waitFor();
    await hover(23, 2, 'superfluous-event');
    await page.keyboard.press('Escape');
    await hover(25, 2, 'propagation-cycle');
  });

  it('shows the cut sets in the hover of the top event', async () => {
    const shown = await hover(4, 12, '2 minimal cut sets');
    assert.deepEqual(await shown.locator('tbody td:first-child').allInnerTexts(), ['Accumulator, Hydraulic', 'Accumulator, Battery, Electric']);
    await code.screenshot('hover');
  });

  it('turns ✗ to ✓ with the counterexample fix', async () => {
    await code.open('covid.ft');
    await code.goTo(45, 2);
    await code.line('IW, H3, IT |= \\mcs(CPR);').filter({ hasText: '✗' }).waitFor();
    await code.offerFix('Replace with the nearest satisfying vector (−IT)');
    await page.keyboard.press('Enter');
    await code.line('H3, IW |= \\mcs(CPR);').filter({ hasText: '✓' }).waitFor();
  });

  it('renames an event, and quotes its new name', async () => {
    await code.open('fire-protection.ft');
    await code.goTo(9, 2);
    await page.keyboard.press('F2');
    await page.locator('.rename-box input:focus').fill('No detection');
    await page.keyboard.press('Enter');
    await code.line('FPS or "No detection" Suppression;').waitFor();
    await code.line('"No detection" and Sensor1').waitFor();
    await code.command('File: Revert File');
  });

  it('toggles a comment', async () => {
    await code.goTo(4, 1);
    await page.keyboard.press('Control+/');
    await code.line('// toplevel FPS;').waitFor();
    await page.locator('.squiggly-error').first().waitFor();
    await code.command('File: Revert File');
  });

  it('lights the path of a chosen cut set', async () => {
    await code.goTo(7, 1);
    await code.command('Faultlens: Show Diagram');
    await panel.locator('.row', { has: panel.locator('.chip', { hasText: 'Channel' }) }).click();
    await panel.locator('#what-if', { hasText: 'FPS fails' }).waitFor();
    assert.deepEqual(await lit(), ['Automatic', 'Channel', 'FPS', 'Remote', 'Suppression', 'Trigger']);
    await code.screenshot('tree-dark');
    await code.theme('Light Modern', 'vs');
    await code.screenshot('tree-light');
  });

  it('shows what follows when a basic event is failed by a click', async () => {
    await panel.locator('#fit').press('Escape');
    await panel.locator('#what-if').waitFor({ state: 'hidden' });
    await box('Sensor1').locator('[data-action="fail"]').click();
    await panel.locator('#what-if', { hasText: 'FPS still works. Probability 0.0300217 → 0.109204' }).waitFor();
    assert.deepEqual(await lit(), ['Sensor1']);
  });

  it('can be used with the keyboard', async () => {
    await panel.locator('#fit').press('Escape');
    await panel.locator('#what-if').waitFor({ state: 'hidden' });
    await box('NoWater').focus();
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Space');
    await panel.locator('#what-if', { hasText: 'FPS fails' }).waitFor();
    await box('Suppression').focus();
    await page.keyboard.press('Space');
    await box('Nozzles').waitFor({ state: 'detached' });
    await page.keyboard.press('Space');
    await box('Nozzles').waitFor();
  });

  it('goes to the source on a click, and follows the cursor unless pinned', async () => {
    await box('Trigger').locator('.name').click();
    await page.locator('#status\\.editor\\.selection', { hasText: 'Ln 13, Col 8' }).waitFor();
    await panel.locator('.selected[data-name="Trigger"]').waitFor();
    await panel.locator('#pin').click();
    await switchTo('hydraulic-electric.ft');
    await page.waitForTimeout(1000);
    assert.equal(await box('Trigger').count(), 1);
    await panel.locator('#pin').click();
    await switchTo('hydraulic-electric.ft');
    await panel.locator('.edge.cause').first().waitFor({ state: 'attached' });
  });

  it('draws a loop in every theme, and lights a counterexample', async () => {
    await code.goTo(8, 1);
    await panel.locator('.selected[data-name="Braking"]').waitFor();
    await code.screenshot('loop-light');
    await code.theme('Dark High Contrast', 'hc-black');
    await code.screenshot('loop-contrast');
    await code.theme('Dark Modern', 'vs-dark');
    await panel.locator('#queries').click();
    await panel.locator('.row', { hasText: 'forall' }).click();
    await panel.locator('#what-if', { hasText: 'Braking still works' }).waitFor();
    assert.deepEqual(await lit(), ['Electric']);
    await code.screenshot('loop-dark');
    await panel.locator('#cutSets').click();
  });

  it('keeps names as text', async () => {
    await switchTo('names.ft');
    await panel.locator('.chip', { hasText: '<img src=x>' }).waitFor();
    await box('<img src=x>').waitFor();
    assert.equal(await panel.locator('img, a').count(), 0);
    const shown = await hover(2, 1, '1 minimal cut set');
    assert.equal(await shown.locator('tbody td').innerText(), '"<img src=x>", "[x](command:y)", "a|b"');
    assert.equal(await shown.locator('.markdown-hover :is(img, a)').count(), 0);
  });

  it('opens a model of 10,000 events collapsed, and pages its cut sets', async () => {
    await switchTo('large.ft');
    await box('g0').waitFor();
    assert.ok((await panel.locator('.event').count()) < 60);
    await panel.locator('[data-key="next"]').click();
    await panel.locator('[data-key="set 21"]').waitFor();
    await code.command('View: Focus First Editor Group');
    await code.goTo(8000, 1);
    await panel.locator('.selected[data-name="g3999"]').waitFor();
    await code.screenshot('large');
  });

  it('draws an industrial tree', { skip: !reference && 'FAULTLENS_REFERENCE does not name the reference models' }, async () => {
    await switchTo('aralia.ft');
    await panel.locator('.summary', { hasText: '14,217 minimal cut sets' }).waitFor();
    await code.screenshot('aralia-dark');
    await code.theme('Light Modern', 'vs');
    await panel.locator('[data-key="set 1"]').click();
    await panel.locator('#what-if', { hasText: 'r1 fails' }).waitFor();
    await code.screenshot('aralia-light');
  });

  it("lets a newcomer type the tutorial's model, slips and all", async () => {
    const meant = examples['data-centre.ft'].toString();
    const slips = [
      ['Offline and PathA PathB;', 'Offline and PathA PathB', 23, 'Insert the missing'],
      ['FeedB or SupplyLoss', 'FeedB or SuplyLoss', 11, 'Change to `SupplyLoss`'],
      ['Chilling 2of3', 'Chilling 2oo3', 11, 'Change to `2of3`'],
      ['Generator prob=0.02', 'Generator prb=0.02', 12, 'Change to `prob`'],
      ['assert \\prob', 'assert prob', 9, 'Change to `\\prob`'],
    ];
    const typed = slips.reduce((text, [right, wrong]) => text.replace(right, wrong), meant);
    await switchTo('hall.ft');
    await page.keyboard.type(typed, { delay: 5 });
    await page.keyboard.press('Control+Home');
    await page.locator('.squiggly-error').first().waitFor();
    await panel.locator('body:not(.outdated) .summary', { hasText: 'Not analysed' }).waitFor();
    await code.screenshot('slips');
    for (const [, wrong, column, fix] of slips) {
      await code.goTo(typed.slice(0, typed.indexOf(wrong)).split('\n').length, column);
      await code.offerFix(fix);
      await page.keyboard.press('Enter');
      await page.locator('.action-widget').first().waitFor({ state: 'hidden' });
    }
    await code.line('assert \\prob(Outage) < 5e-4;').filter({ hasText: '✓' }).waitFor();
    await code.command('File: Save');
    await page.locator('.tab.dirty', { hasText: 'hall.ft' }).waitFor({ state: 'detached' });
    assert.equal(readFileSync(path.join(code.workspace, 'hall.ft'), 'utf8'), meant);
    await code.screenshot('tutorial');
  });

  it('converts to Open-PSA', async () => {
    await switchTo('names.ft');
    await code.command('Faultlens: Convert to Open-PSA');
    await page.locator('.quick-input-action .monaco-button', { hasText: 'OK' }).click();
    await code.line('<opsa-mef>').waitFor();
    assert.match(readFileSync(path.join(code.workspace, 'names.xml'), 'utf8'), /value="&lt;img src=x&gt;"/);
  });

  it('repairs a broken environment, and opens an analysis from a lens', async () => {
    const storage = path.join(code.data, 'User/globalStorage/faultlens.faultlens');
    const lib = path.join(storage, readdirSync(storage).find((name) => name.startsWith('env-')), 'lib');
    rmSync(path.join(lib, readdirSync(lib)[0], 'site-packages/oxidd'), { recursive: true });
    await switchTo('hydraulic-electric.ft');
    await code.command('Faultlens: Restart Server');
    const progress = page.locator('.notification-toast', { hasText: 'Setting up Faultlens' });
    await progress.waitFor();
    await progress.waitFor({ state: 'hidden', timeout: 240_000 });
    await page.locator('.codelens-decoration a', { hasText: 'Cross-check' }).click();
    await page.locator('.tab', { hasText: 'Cross-check' }).waitFor();
    const preview = page.frameLocator('iframe.webview.ready[src*="markdown"]').frameLocator('#active-frame');
    await preview.getByText('agree on all 2 sets').waitFor();
    assert.equal(await page.locator('.notification-toast').count(), 0);
    await code.screenshot('lens');
  });
});
