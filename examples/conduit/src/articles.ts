import { randomBytes } from 'node:crypto';
import { add, Count, Exists, filterBy, IsAuthenticated, remove, type QuerySet, type RowOf } from 'express-cbv';
import {
  action,
  APIView,
  envelope,
  LimitOffsetPagination,
  ModelSerializer,
  ModelViewSet,
  related,
  type Fields,
  type Serializer,
} from 'express-cbv/rest';
import { Article, Tag, User } from './generated/models';
import { AUTHOR } from './profiles';

/** Articles, as the user with the key `readerId` sees them. */
function articlesFor(articles: QuerySet<Article>, readerId: number | null) {
  return articles.annotate({ favorited: Exists('fans', { pk: readerId }), favoritesCount: Count('fans') });
}

type ShownArticle = RowOf<typeof articlesFor>;

const PREVIEW: Fields<ShownArticle> = [
  'slug',
  'title',
  'description',
  { tagList: related({ source: 'tags', slugField: 'name', create: true }) },
  'createdAt',
  'updatedAt',
  'favorited',
  'favoritesCount',
  { author: AUTHOR },
];

class ArticlePreviewSerializer extends ModelSerializer<ShownArticle> {
  override fields = PREVIEW;
}

class ArticleSerializer extends ModelSerializer<ShownArticle> {
  override fields: Fields<ShownArticle> = [...PREVIEW, 'body'];
  override readOnlyFields = ['slug', 'createdAt', 'updatedAt'];
}

export class Articles extends ModelViewSet<ShownArticle> {
  override serializerClass = ArticleSerializer;
  override perAction = { list: { serializerClass: ArticlePreviewSerializer } };
  override lookupField = 'slug';
  override partialPut = true;
  override bodyEnvelope = envelope({ one: 'article', many: 'articles', page: { count: 'articlesCount' } });
  override pagination = new LimitOffsetPagination({ defaultLimit: 20, maxLimit: 100 });
  override filterFields = {
    tag: filterBy('tags__name'),
    author: filterBy('author__username'),
    favorited: filterBy('fans__username'),
  };

  override getQueryset() {
    return articlesFor(this.objects(Article), this.user?.id ?? null);
  }

  @action({ detail: false, permissions: [IsAuthenticated], serializerClass: ArticlePreviewSerializer })
  feed() {
    return this.list(this.getQueryset().filter({ author__followers: this.user?.id }));
  }

  @action({ detail: true, methods: ['post', 'delete'] })
  async favorite(article: ShownArticle) {
    const edit = this.request.method === 'POST' ? add : remove;
    await this.objects(User)
      .filter({ pk: this.user?.id })
      .update({ favorites: edit(article) });
    return this.getSerializer(await this.getObject());
  }

  override performCreate(serializer: Serializer<ShownArticle>) {
    return serializer.save({ slug: slugOf(serializer.validatedData.title) });
  }

  override performUpdate(serializer: Serializer<ShownArticle>) {
    const { title } = serializer.validatedData;
    const isRenamed = title !== undefined && ![serializer.instance].flat().some((article) => article?.title === title);
    return serializer.save(isRenamed ? { slug: slugOf(title) } : {});
  }
}

export class Tags extends APIView {
  override bodyEnvelope = envelope({ one: 'tags' });

  async get() {
    const tags = await this.objects(Tag).filter({ articles__isnull: false }).toArray();
    return tags.map(({ name }) => name);
  }
}

/** The random end lets two articles have the same title. */
function slugOf(title = ''): string {
  return [...(title.toLowerCase().match(/[\p{L}\d]+/gu) ?? []), randomBytes(4).toString('hex')].join('-');
}
