// The bundled extension in real VS Code, with an empty profile and no Python. Leaves pictures in screenshots/.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { networkInterfaces } from 'node:os';
import path from 'node:path';
import { before, describe, it } from 'node:test';
import { drive, skip, tidyUp } from './driver.mjs';
import { files as projectFiles, project } from './project.mjs';

const files = {
  ...projectFiles,
  'standby.ft': `toplevel NoWater;
mission 720 h;
NoWater or Pumps Unseen Early;
Pumps csp Duty Standby;
Unseen pand Alarm Leak;
Early por Surge Relief;
Duty lambda=1e-4/h;
Standby lambda=2e-4/h;
Alarm lambda=1e-4/h test=240 h;
Leak lambda=1e-4/h;
Surge lambda=1e-6/h;
Relief lambda=1e-3/h;
`,
};

describe('the bundle in VS Code', { skip, timeout: 600_000 }, () => {
  let code, page;
  const confirm = (label) => page.locator('.quick-input-action .monaco-button', { hasText: label }).click();

  before(async () => {
    assert.ok(!process.env.FAULTLENS_OFFLINE || Object.keys(networkInterfaces()).join() === 'lo');
    code = await drive(files, { bundled: true });
    ({ page } = code);
    await code.command('View: Toggle Primary Side Bar Visibility');
  });
  tidyUp(() => code);

  it('goes from the example to a hover, and sets nothing up', async (test) => {
    await code.command('Faultlens: Open the Example Project');
    await confirm('Copy Here');
    const name = code.line('toplevel NoIsolation;').getByText('NoIsolation');
    await name.waitFor();
    const [opened, hover] = [performance.now(), page.locator('.monaco-hover:visible', { hasText: /PFDavg.*5\.379/ })];
    for (let tries = 60; !(await hover.count()); tries--) {
      assert.ok(tries, 'no hover came');
      await page.mouse.move(20, 500);
      await name.hover({ position: { x: 40, y: 8 } });
      await hover.waitFor({ timeout: 600 }).catch(() => {});
    }
    test.diagnostic(`The first hover came ${Math.round(performance.now() - opened)} ms after the example was shown.`);
    await code.screenshot('bundle-hover');
    assert.deepEqual(readdirSync(path.join(code.data, 'User/globalStorage/faultlens.faultlens')), []);
  });

  it('takes the fix for a counterexample, and writes a PDF', async () => {
    await code.command('View: Close Editors in Other Groups');
    await code.goTo(13, 1);
    await page.keyboard.press('Control+End');
    await page.keyboard.insertText('\nBypass, "XV-101.Body" |= \\mcs(NoIsolation);');
    await code.line('|= \\mcs(NoIsolation);').filter({ hasText: '✗' }).waitFor();
    await code.offerFix('Replace with the nearest satisfying vector');
    await page.keyboard.press('Enter');
    await code.line('|= \\mcs(NoIsolation);').filter({ hasText: '✓' }).waitFor();
    await code.command('Faultlens: Export Report');
    await page.locator('.quick-input-list .monaco-list-row', { hasText: 'PDF' }).first().click();
    await confirm('OK');
    await page.locator('.notification-toast', { hasText: 'Saved hipps-report.pdf' }).waitFor();
    assert.match(readFileSync(path.join(code.workspace, 'hipps/hipps-report.pdf'), 'latin1'), /^%PDF/);
    await code.command('Notifications: Clear All Notifications');
    await code.command('File: Revert File');
  });

  it('shows the orders under dynamic gates, and takes a what-if in the order given', async () => {
    const { panel } = code;
    const fail = (name) => panel.locator(`[data-name="${name}"] [data-action="fail"]`).first().click();
    await code.open('standby.ft');
    await code.goTo(3, 2);
    await code.hover('Duty → Standby');
    await code.screenshot('dynamic-hover');
    await page.keyboard.press('Escape');
    await code.command('Faultlens: Show Diagram');
    await panel.locator('#cutSets').click();
    await panel.locator('.orders', { hasText: 'Alarm → Leak' }).waitFor();
    await panel.locator('.symbol.pand').first().waitFor();
    await code.screenshot('dynamic');
    await fail('Leak');
    await panel.locator('h2', { hasText: 'given Leak' }).waitFor();
    await fail('Alarm');
    await panel.locator('h2', { hasText: 'given Leak, Alarm' }).waitFor();
    assert.equal(await panel.locator('.failed[data-name="Unseen"]').count(), 0);
    await code.screenshot('dynamic-what-if');
    await fail('Leak');
    await panel.locator('h2', { hasText: 'given Alarm' }).waitFor();
    await fail('Leak');
    await panel.locator('.failed[data-name="Unseen"]').waitFor();
  });

  it('carries the manual, and the examples of its guides', async () => {
    await code.command('View: Close All Editor Groups');
    await code.command('Faultlens: Open the Manual');
    const preview = page.frameLocator('iframe.webview.ready[src*="markdown"]').frameLocator('#active-frame');
    await preview.getByRole('link', { name: 'An aircraft' }).click();
    await preview.getByRole('heading', { name: 'Name the failure conditions' }).waitFor();
    await code.screenshot('manual');
    // A preview can take the focus late, which would close the list of examples.
    await code.command('View: Close All Editor Groups');
    await page.locator('.tab').first().waitFor({ state: 'detached' });
    for (const [label, line] of [['An aircraft', 'per flight hour = '], ['A cold standby', 'p(720 h) = 0.00212']]) {
      await code.command('Faultlens: Choose an Example');
      await page.locator('.quick-input-list .monaco-list-row', { hasText: label }).click();
      await confirm('Copy Here');
      await code.line(line).waitFor();
    }
  });

  describe('a project', () => project(() => code));
});
