import { APIView, field, nested, Serializer } from 'express-cbv/rest';
import { serve } from './support/api';

let checked = 0;

class Chapter extends Serializer {
  override fields = [{ title: field({ type: 'text' }) }];

  protected override toInternalValue(data: unknown) {
    checked++;
    return super.toInternalValue(data);
  }
}

class Book extends Serializer {
  override fields = [{ chapters: nested(Chapter, { many: true }) }];
}

class Books extends APIView {
  async post() {
    await new Book(undefined, { data: this.data, many: true, context: { view: this } }).isValid({
      raiseException: true,
    });
  }
}

const books = (count: number, chapters: number, chapter: object) =>
  Array(count).fill({ chapters: Array(chapters).fill(chapter) });
const post = (body: object, limits = {}) =>
  serve((app) => app.all('/', Books.asView({ limits })))
    .post('/')
    .send(body);

beforeEach(() => (checked = 0));

it('counts the items of all lists together, and stops at the limit', async () => {
  const limits = { listItems: 10, bodyItems: 44 };
  await post(books(4, 10, { title: 'a' }), limits).expect(204);
  checked = 0;
  const { body } = await post(books(10, 10, { title: 'a' }), limits).expect(400);
  expect(body).toEqual({
    3: { chapters: ['Give at most 44 items in all lists together.'] },
    non_field_errors: ['The remaining items were not checked.'],
  });
  expect(checked).toBe(30);
});

it('reports every item of one full list, and no more than that of a whole body', async () => {
  expect(Object.keys((await post(books(1, 1000, {})).expect(400)).body[0].chapters)).toHaveLength(1000);
  checked = 0;
  await post(books(20, 1000, {})).expect(400);
  expect(checked).toBe(1000);
});

it('counts each body by itself', async () => {
  for (let round = 0; round < 3; round++)
    await post(books(2, 2, { title: 'a' }), { listItems: 2, bodyItems: 6 }).expect(204);
});
