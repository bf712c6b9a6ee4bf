// Work on a project of several files, in an editor that the caller has started.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { before, it } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';

export const files = {
  'rates.ft': '/// Pressure transmitters, dangerous undetected\nL_PT = 300 FIT;\nProof = 1 y in 0.1 y .. 5 y;\n',
  'supplies.csv': 'name,mttf (y),mttr (h)\nBusA,20,8\nBusB,20,8\n',
  'channel.ft': `import "rates.ft";

/// One pressure channel
component Channel(Supply, rate = L_PT) {
  toplevel Dead;
  Dead or Sensor Line Supply;
  Sensor lambda=rate test=Proof;
  Line lambda=200 FIT test=Proof / 2;
}
`,
  'trip.ft': `import "channel.ft";
import "supplies.csv";
toplevel Trip;
mission 10 y;

A: Channel(Supply=BusA);
B: Channel(Supply=BusB);
C: Channel(Supply=BusB, rate=2 * L_PT);

Trip 2of3 A B C;
Drift ccf beta=5% A.Sensor B.Sensor;

/// SRS-01: SIL 3
assert \\avg(Trip) < 1e-3;
`,
};

export function project(started) {
  let code, page;
  const saved = (name) => readFileSync(path.join(code.workspace, name), 'utf8');
  const shown = async (text) => (await code.line(text).innerText()).replaceAll('\u00a0', ' ');
  const inTrip = async () => {
    await code.command('View: Focus First Editor Group');
    await code.open('trip.ft');
  };
  async function until(condition) {
    for (let tries = 300; !(await condition()); tries--) {
      assert.ok(tries, `never true: ${condition}`);
      await sleep(200);
    }
  }

  before(async () => {
    code = started();
    ({ page } = code);
    await code.command('View: Close All Editor Groups');
    await code.open('trip.ft');
    await code.line('✓').waitFor({ timeout: 240_000 });
    await code.command('View: New Editor Group to the Right');
    await code.open('rates.ft');
  });

  it('flips a verdict when a rate changes in another file, unsaved, and leaves no old figure', async () => {
    await code.line('= 3e-7/h').waitFor();
    await code.line('B C; mean p').or(code.line('B C;mean p')).waitFor();
    const old = await shown('Trip 2of3');
    await code.goTo(2, 9);
    await page.keyboard.type('0');
    await code.line('✗').waitFor();
    await page.locator('.monaco-editor[data-uri$="trip.ft"] .squiggly-error').waitFor();
    await until(async () => (await shown('Trip 2of3')).includes('mean p') && (await shown('Trip 2of3')) !== old);
    assert.equal(saved('rates.ft'), files['rates.ft']);
    await code.screenshot('project-verdict');
    await page.keyboard.press('Backspace');
    await code.line('✓').waitFor();
    await until(async () => (await shown('Trip 2of3')) === old);
  });

  it('follows a table that another program saves', async () => {
    writeFileSync(path.join(code.workspace, 'supplies.csv'), files['supplies.csv'].replace('BusB,20,8', 'BusB,1,80'));
    await code.line('✗').waitFor();
    writeFileSync(path.join(code.workspace, 'supplies.csv'), files['supplies.csv']);
    await code.line('✓').waitFor();
  });

  it('draws no old figure while a statement is half typed', async () => {
    await inTrip();
    await code.goTo(10, 1);
    await page.keyboard.type('PT1 ', { delay: 80 });
    await page.keyboard.press('Escape');
    await until(async () => !(await page.locator('.view-line', { hasText: /mean\sp|✓/ }).count()));
    await code.screenshot('project-half-typed');
    await code.command('File: Revert File');
    await code.line('✓').waitFor();
  });

  it('shows an event of a component for each instance', async () => {
    await inTrip();
    await code.open('channel.ft');
    await code.goTo(7, 4);
    const hover = await code.hover('C.Sensor');
    const rows = await hover.locator('tbody td:first-child').allInnerTexts();
    assert.deepEqual(rows.map((row) => row.split(':')[0]), ['A.Sensor', 'B.Sensor', 'C.Sensor']);
    await page.screenshot({ path: path.join(import.meta.dirname, '../screenshots/project-instances.png') });
  });

  it('renames across files, in a table too', async () => {
    const rename = async (line, column, name) => {
      await inTrip();
      await code.goTo(line, column);
      await page.keyboard.press('F2');
      await page.locator('.rename-box:visible input').fill(name);
      await page.keyboard.press('Enter');
      await code.line(name).waitFor();
      await code.command('File: Save All');
    };
    await rename(8, 36, 'L_Transmitter');
    await rename(6, 20, 'Essential');
    const expected = (name) => files[name].replaceAll('L_PT', 'L_Transmitter').replaceAll('BusA', 'Essential');
    await until(() => Object.keys(files).every((name) => saved(name) === expected(name)));
    await code.line('✓').waitFor();
    await code.screenshot('project-renamed');
  });

  it('breaks a requirement, takes the fix in another file, and reviews the change against git', async () => {
    const git = (...words) => execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.org', ...words], { cwd: code.workspace, stdio: 'pipe' });
    [['init'], ['add', '.'], ['commit', '-m', 'First']].forEach((words) => git(...words));
    await inTrip();
    await code.goTo(8, 31);
    await page.keyboard.type('000');
    await page.keyboard.press('Escape');
    await code.line('✗').waitFor();
    await code.line('holds up to').waitFor();
    await code.goTo(14, 10);
    await code.offerFix('Set `Proof` to');
    await page.screenshot({ path: path.join(import.meta.dirname, '../screenshots/project-margin-fix.png') });
    await page.keyboard.press('Enter');
    await code.line('✓').waitFor();
    await inTrip();
    await code.command('Faultlens: Show Diagram');
    await code.panel.locator('#margins').click();
    await code.panel.locator('svg', { hasText: 'SRS-01' }).waitFor();
    await code.screenshot('project-margins');
    await inTrip();
    await code.command('Faultlens: Review Changes Since the Last Commit');
    const preview = page.frameLocator('iframe.webview.ready[src*="markdown"]').frameLocator('#active-frame');
    await preview.locator('tr', { hasText: 'C.Sensor' }).first().waitFor();
    await preview.locator('tr', { hasText: /^\s*Proof\s+parameter\s+1 y/ }).waitFor();
    assert.ok(!saved('trip.ft').includes('2000 *'));
    await code.screenshot('project-review');
  });
}
