import { final, IsAuthenticated, ListView, View } from 'express-cbv';

describe('asView', () => {
  it.each([
    [
      { paginateby: 5 },
      'ListView.asView() was given "paginateby", which is not a setting of the class. Did you mean "paginateBy"?',
    ],
    [{ get: () => undefined }, 'was given "get"'],
    [{ user: {} }, 'was given "user"'],
    [{ scoped: () => undefined }, 'View.scoped, which is final'],
    [{ permissions: undefined }, 'was given undefined for "permissions"'],
    [{ permissions: null }, 'ListView.permissions must be an array'],
    [{ permissions: IsAuthenticated }, 'ListView.permissions must be an array'],
    [{ permissions: [undefined] }, 'not a permission'],
    [{ permissions: [{ allows: () => false }] }, 'Give it one of hasPermission'],
    [
      {
        permissions: [
          class Staff {
            hasPermission() {
              return false;
            }
          },
        ],
      },
      '`new Staff()`',
    ],
  ])('refuses the overrides %p at once', (overrides, message) => {
    expect(() => ListView.asView(overrides as any)).toThrow(message);
  });

  it.each([
    [
      class Mine extends ListView {
        get_queryset() {
          return [];
        }
      },
      'Mine.get_queryset would be ignored. Use "getQueryset".',
    ],
    [
      class Mine extends ListView {
        querySet = [];
      },
      'Use "queryset"',
    ],
    [
      class Mine extends ListView {
        permissionClasses = [IsAuthenticated];
      },
      'Use "permissions"',
    ],
    [
      class Mine extends ListView {
        static permissions = [IsAuthenticated];
      },
      'Mine.permissions is static',
    ],
    [
      class Mine extends ListView {
        override extraContext = { path: this.request.path };
      },
      'Mine reads the request in a field',
    ],
  ])('refuses a class that would be misread: %#', (Class, message) => {
    expect(() => (Class as typeof View).asView()).toThrow(message);
  });

  it('refuses a getter that the field of a setting would hide, and a field that would hide the request', () => {
    class Getter extends View {}
    Object.defineProperty(Getter.prototype, 'permissions', { get: () => [IsAuthenticated] });
    expect(() => Getter.asView()).toThrow('Getter.permissions is both a field and a method or getter');

    class Hiding extends View {
      constructor() {
        super();
        Object.defineProperty(this, 'query', { value: '', enumerable: true });
      }
    }
    expect(() => Hiding.asView()).toThrow('Hiding overrides View.query');
  });
});

describe('@final', () => {
  class Report extends View {
    @final
    build() {
      return 'report';
    }
  }

  it('fails a subclass that overrides the method, by name, at any depth', () => {
    class Sales extends Report {
      override build() {
        return 'sales';
      }
    }
    class Quarter extends Sales {}
    expect(() => Quarter.asView()).toThrow('Sales overrides Report.build, which is final.');
    expect(class Plain extends Report {}.asView()).toBeInstanceOf(Function);
  });

  it('takes the call of a standard decorator too', () => {
    class Base extends View {
      step() {}
    }
    final(Reflect.get(Base.prototype, 'step'), { kind: 'method', name: 'step' });
    class Child extends Base {
      override step = () => undefined;
    }
    expect(() => Child.asView()).toThrow('Child overrides Base.step');
  });
});
