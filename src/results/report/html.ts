import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { packagePath } from '../../platform/package-path.js';
import type { ReportData } from './data.js';

/** Everything of the user's travels as JSON and enters the page as text. The policy forbids all else. */
export function renderHtml(data: ReportData, points: Uint8Array): string {
  const script = readFileSync(packagePath('dist', 'report-page.js'), 'utf8');
  const style = readFileSync(packagePath('dist', 'report-page.css'), 'utf8');
  const scriptHash = createHash('sha256').update(script).digest('base64');
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<title>simgate report</title>
<style>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script type="application/octet-stream" id="points">${deflateSync(points, { level: 3 }).toString('base64')}</script>
<script>${script}</script>
</body>
</html>
`;
}
