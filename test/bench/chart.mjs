const SERIES = { ours: '#2456d6', ajv: '#e08a1e', 'json-logic-engine': '#8a94a6' };
const [LEFT, DECADE, BAR] = [210, 70, 13];

/** A bar chart of nanoseconds, on a log scale, as SVG. */
export function drawChart(table) {
  const rows = Object.entries(table);
  const height = 70 + rows.length * (3 * BAR + 14);
  const text = (x, y, content, anchor = 'start') =>
    `<text x="${x}" y="${y}" text-anchor="${anchor}">${content}</text>`;
  const legend = Object.entries(SERIES).map(([name, colour], i) => {
    const x = LEFT + [0, 190, 260][i];
    return `<rect x="${x}" y="12" width="11" height="11" fill="${colour}"/>${text(x + 16, 22, i === 0 ? 'nestjs-json-validation' : name)}`;
  });
  const axis = [
    '1 ns',
    '10 ns',
    '100 ns',
    '1 µs',
    '10 µs',
    '100 µs',
    '1 ms',
    '10 ms',
    '100 ms',
  ].map((label, i) => {
    const x = LEFT + i * DECADE;
    return `<path d="M${x} 34V${height - 32}" stroke="#e3e6eb"/>${text(x, height - 14, label, 'middle')}`;
  });
  const bars = rows.flatMap(([name, times], row) => {
    const top = 42 + row * (3 * BAR + 14);
    const shapes = Object.entries(SERIES).map(
      ([series, colour], i) =>
        `<rect x="${LEFT}" y="${top + i * BAR}" width="${Math.round(Math.log10(times[series]) * DECADE)}" height="${BAR - 2}" fill="${colour}"/>`,
    );
    return [text(LEFT - 10, top + 23, name, 'end'), ...shapes];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 810 ${height}" font-family="sans-serif" font-size="12" fill="#1b2330">`,
    `<title>Time to check one passing payload, on a log scale</title><rect width="810" height="${height}" fill="#fff"/>`,
    ...legend,
    ...axis,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
