// Views and mixins that an app exports. Compiled with `declaration`, which fails unless each inferred type has a name.
import {
  Count,
  DetailFormView,
  DetailView,
  Form,
  FormSetView,
  inline,
  IsAuthenticated,
  ListView,
  mixin,
  paginate,
  TemplateView,
  UpdateView,
  viewRouter,
  type FormSet,
  type QuerySet,
} from 'express-cbv';
import { ModelViewSet } from 'express-cbv/rest';

export class Org {
  id!: number;
  slug!: string;
}

export class Ticket {
  id!: number;
  org!: Org | null;
  comments!: Comment[];
}

export class Comment {
  id!: number;
  text!: string;
  ticket!: Ticket;
}

export const InOrg = mixin<{ org: Org }>()(
  (Base) =>
    class extends Base {
      org?: Org;

      override async getQueryset() {
        return (await super.getQueryset()).filter({ org__slug: this.params.org ?? '' });
      }
      override async getContextData() {
        return { ...(await super.getContextData()), org: this.org };
      }
      heading() {
        return this.org?.slug;
      }
    },
);

export const MembersOnly = mixin()(
  (Base) =>
    class extends Base {
      override async getPermissions() {
        return [...(await super.getPermissions()), IsAuthenticated];
      }
    },
);

export const Titled = mixin<unknown, { getTitle(): string }>()(
  (Base) =>
    class extends Base {
      getTitle() {
        return 'Untitled';
      }
    },
);

export class Tickets extends InOrg(ListView<Ticket>) {
  override model = Ticket;

  override async getQueryset() {
    return (await super.getQueryset()).annotate({ replies: Count('comments') });
  }
  override async getContextData() {
    return { ...(await super.getContextData()), title: this.heading() };
  }
}
export class OneTicket extends MembersOnly(InOrg(DetailView<Ticket>)) {
  others() {
    return paginate(this, this.objects(Ticket).exclude({ pk: this.object }), { paginateBy: 5 });
  }
}
export class TicketEdit extends InOrg(UpdateView<Ticket>) {
  override inlines = [inline('comments', { fields: ['text'], extra: 1 })];
}
export class TicketApi extends InOrg(ModelViewSet<Ticket>) {}
export class About extends Titled(MembersOnly(TemplateView)) {
  override getTitle() {
    return `${super.getTitle()}!`;
  }
  protected override getContextData() {
    return { ...super.getContextData(), title: this.getTitle() };
  }
}

export class CommentForm extends Form<Comment> {
  override model = Comment;
  override fields = ['text'];
}

export class TicketPage extends DetailFormView<Ticket, Comment> {
  override model = Ticket;
  override formClass = CommentForm;

  override async formValid(form: Form<Comment>) {
    form.instance.ticket = this.object;
    await form.save();
    return super.formValid(form);
  }
}

export class Comments extends FormSetView<Comment> {
  override async formValid(formset: FormSet<Comment>) {
    return super.formValid(formset);
  }
  override getContextData() {
    return super.getContextData();
  }
}

export const Listed = ListView<Ticket>;
export const Scoped = InOrg(ListView<Ticket>);
export const annotated = (rows: QuerySet<Ticket>) => rows.annotate({ n: Count('comments') });
export const picked = (rows: QuerySet<Ticket>) => [rows.values('id'), rows.values()] as const;
export const total = (rows: QuerySet<Ticket>) => rows.aggregate({ n: Count('pk') });
export const Api = ModelViewSet<Ticket>;
export const routes = viewRouter()
  .view('/tickets', Tickets.asView({ paginateBy: 20 }))
  .register('api', TicketApi);
