import { computed, field, Serializer } from 'express-cbv/rest';

class Shown extends Serializer {
  override getFields() {
    const { source, hide, tag } = this.context as any;
    return [{ value: field({ source, writeOnly: hide }), tag: computed(() => tag) }];
  }
}

it('shows no serializer the options or the closures of one before it', async () => {
  const show = (context: any) => new Shown({ a: 1, b: 2 }, { context }).data;
  expect(await show({ source: 'a', tag: 'first' })).toEqual({ value: 1, tag: 'first' });
  expect(await show({ source: 'b', tag: 'second' })).toEqual({ value: 2, tag: 'second' });
  expect(await show({ source: 'b', hide: true, tag: 'third' })).toEqual({ tag: 'third' });
});

it('keeps a field read-only only where it is', async () => {
  class Input extends Serializer {
    override fields = [{ name: field({ type: 'text' }) }];
  }
  const read = async (readOnlyFields: string[]) => {
    const serializer = Object.assign(new Input(undefined, { data: { name: 'a' } }), { readOnlyFields });
    await serializer.isValid();
    return serializer.validatedData;
  };
  expect([await read([]), await read(['name']), await read([])]).toEqual([{ name: 'a' }, {}, { name: 'a' }]);
});
