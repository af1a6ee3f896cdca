import { createContext, useContext, useState, type ReactNode } from 'react';
import { request, TOKEN_KEY } from '../api/client';

interface Auth {
  token: string | null;
  signIn(email: string, password: string): Promise<void>;
  signOut(): void;
}

const AuthContext = createContext<Auth | null>(null);

export function AuthProvider({ children }: { children: ReactNode }) {
  const [token, setToken] = useState(() => localStorage.getItem(TOKEN_KEY));

  async function signIn(email: string, password: string) {
    const session = await request<{ token: string }>('POST', '/login', { email, password });
    localStorage.setItem(TOKEN_KEY, session.token);
    setToken(session.token);
  }

  function signOut() {
    localStorage.removeItem(TOKEN_KEY);
    setToken(null);
  }

  return <AuthContext value={{ token, signIn, signOut }}>{children}</AuthContext>;
}

export function useAuth() {
  const auth = useContext(AuthContext);
  if (!auth) throw new Error('useAuth needs an AuthProvider');
  return auth;
}
