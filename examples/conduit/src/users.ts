import { AllowAny, AuthenticationFailed, IsAuthenticated, validate } from 'express-cbv';
import {
  APIView,
  computed,
  CreateAPIView,
  envelope,
  field,
  ModelSerializer,
  RetrieveUpdateAPIView,
  type Fields,
} from 'express-cbv/rest';
import { z } from 'zod';
import { hashPassword, isPassword, tokenOf } from './credentials';
import { User } from './generated/models';

const AS_USER = envelope({ one: 'user' });

const Credentials = z.object({ email: z.string().trim().toLowerCase(), password: z.string() });

class UserSerializer extends ModelSerializer<User> {
  override model = User;
  override fields: Fields<User> = [
    'email',
    'username',
    'bio',
    'image',
    { token: computed((user) => tokenOf(user.id), { type: 'text' }) },
    { password: field({ writeOnly: true, minLength: 8, trim: false }) },
  ];

  validatePassword(password: string) {
    return hashPassword(password);
  }
}

export class SignUp extends CreateAPIView<User> {
  override model = User;
  override serializerClass = UserSerializer;
  override permissions = [AllowAny];
  override bodyEnvelope = AS_USER;
}

export class SignIn extends APIView {
  override permissions = [AllowAny];
  override bodyEnvelope = AS_USER;

  async post() {
    const { email, password } = await validate(Credentials, this.data);
    const user = await this.objects(User).filter({ email }).first();
    if (!(await isPassword(password, user?.password)) || !user)
      throw new AuthenticationFailed('The email or the password is wrong.');
    return new UserSerializer(user, { context: { view: this } });
  }
}

export class CurrentUser extends RetrieveUpdateAPIView<User> {
  override model = User;
  override serializerClass = UserSerializer;
  override permissions = [IsAuthenticated];
  override bodyEnvelope = AS_USER;
  override partialPut = true;

  override getObject() {
    return this.objects(User).get({ pk: this.user?.id });
  }
}
