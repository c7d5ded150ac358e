import { envelope, GenericViewSet, ModelSerializer, type Fields } from 'express-cbv/rest';
import { Comment } from './generated/models';
import { AUTHOR } from './profiles';

class CommentSerializer extends ModelSerializer<Comment> {
  override fields: Fields<Comment> = ['id', 'createdAt', 'updatedAt', 'body', { author: AUTHOR }];
  override readOnlyFields = ['createdAt', 'updatedAt'];
}

export class Comments extends GenericViewSet<Comment> {
  override model = Comment;
  override serializerClass = CommentSerializer;
  override standardActions = ['list', 'create', 'destroy'];
  override parentLookups = { slug: 'article__slug' };
  override pagination = null;
  override bodyEnvelope = envelope({ one: 'comment', many: 'comments' });
}
