import { add, Exists, remove, type QuerySet, type RowOf, type ViewRequest } from 'express-cbv';
import { action, envelope, GenericViewSet, ModelSerializer, nested, type Fields } from 'express-cbv/rest';
import { User } from './generated/models';

/** Users, as the user of `request` sees them. */
function profilesFor(users: QuerySet<User>, request: ViewRequest | undefined) {
  return users.annotate({ following: Exists('followers', { pk: request?.user?.id ?? null }) });
}

type Profile = RowOf<typeof profilesFor>;

class ProfileSerializer extends ModelSerializer<Profile> {
  override fields: Fields<Profile> = ['username', 'bio', 'image', 'following'];
}

/** The field for the author of an article or a comment. */
export const AUTHOR = nested(ProfileSerializer, {
  rows: (users: QuerySet<User>, { request }) => profilesFor(users, request),
});

export class Profiles extends GenericViewSet<Profile> {
  override serializerClass = ProfileSerializer;
  override standardActions = ['retrieve'];
  override lookupField = 'username';
  override bodyEnvelope = envelope({ one: 'profile' });

  override getQueryset() {
    return profilesFor(this.objects(User), this.request);
  }

  @action({ detail: true, methods: ['post', 'delete'] })
  async follow(profile: Profile) {
    const edit = this.request.method === 'POST' ? add : remove;
    await this.objects(User)
      .filter({ pk: this.user?.id })
      .update({ followed: edit(profile) });
    return this.getSerializer(await this.getObject());
  }
}
