/**
 * The releases that today's package must stay compatible with. To add one, add a line: `{ commit: '<full hash>' },`.
 *
 * - `replace` maps a file of the release to the file of this checkout that takes its place. Use it when a recorded case
 *   was wrong: `replace: { 'examples/django-parity/cases/edit.jsonl': 'examples/django-parity/cases/edit.jsonl' }`.
 * - `consumer` is the folder of the release's consumer apps, if that is not packages/main/test/install/consumer.
 */
export const RELEASES = [
  {
    commit: 'c63f6b08e14e65b3b17abe78550ef379b6027292',
    consumer: '.ci/consumer',
    replace: {
      // This release has the expected output of its apps inside a test.
      '.ci/consumer/apps.json': 'packages/main/test/releases/first-release-apps.json',
      // It answered a DELETE with 302, which makes `fetch` repeat the DELETE at the new URL.
      'examples/django-parity/cases/edit.jsonl': 'examples/django-parity/cases/edit.jsonl',
    },
  },
];
