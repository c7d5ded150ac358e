// Reads the rows of a JSON array, of JSON Lines, or of a list under a key of one JSON object.
import { gettext } from '../../../query';
import { cellText } from '../cell-text';
import type { FileRow, OpenOptions, Rows } from './file';
import { objectsIn, outlineOf, type NestedList } from './json';
import { FileProblem, OptionProblem, quoted, tooManyRows } from './problem';

export function openJson(whole: string, options: OpenOptions, note: (text: string) => unknown): Rows {
  const { headings, maxRows } = options;
  const list = chooseList(whole, options);
  if (list) note(gettext('The rows are read from the key {name}.', { name: quoted(list.path) }));
  const ignoredColumns = new Set<string>();
  return {
    ignoredColumns,
    // eslint-disable-next-line @typescript-eslint/require-await -- The rows of every file are read alike.
    async *rows() {
      const names = new Map<string, string>();
      let count = 0;
      for (const [number, object] of objectsIn(list?.text ?? whole)) {
        if (++count > maxRows) throw tooManyRows(maxRows);
        const cells: FileRow['cells'] = {};
        for (const [key, value] of Object.entries(object)) {
          const name = names.get(key) ?? headings.columnOf(key);
          if (name === undefined && ignoredColumns.size < 100) ignoredColumns.add(key);
          if (name === undefined) continue;
          if (name in cells)
            throw new FileProblem(gettext('This row has {name} twice.', { name: quoted(name) }), { row: number });
          cells[name] = { kind: 'json', value, text: cellText(value) };
          names.set(key, name);
        }
        yield { number, cells };
      }
      if (count > 0) headings.requireColumns([...names.keys(), ...ignoredColumns]);
      if (count > 0 && names.size === 0) throw headings.noHeader();
    },
  };
}

/** Returns the nested list whose objects have the most columns, unless the outer object is itself the row. */
function chooseList(text: string, { headings, sheet }: OpenOptions): NestedList | undefined {
  const { keys = [], lists = [] } = outlineOf(text) ?? {};
  const candidates = lists.filter(({ path }) => !headings.columnOf(path.split('.')[0] ?? '')).slice(0, 100);
  const named = lists.find(({ path }) => path === sheet);
  if (named) return named;
  const own = headings.countIn(keys);
  const scores = candidates.map((list) => {
    const [[, first] = []] = objectsIn(list.text);
    return headings.countIn(Object.keys(first ?? {}));
  });
  const best = Math.max(0, ...scores);
  const chosen = candidates.filter((_list, index) => scores[index] === best);
  if (best === 0 || best < own) return own === 0 ? chosen[0] : undefined;
  if (chosen.length === 1 && best > own) return chosen[0];
  throw new OptionProblem(
    gettext('The rows could be in more than one place. Set the option sheet to their key: {names}.', {
      names: chosen.map(({ path }) => quoted(path)).join(', '),
    }),
  );
}
