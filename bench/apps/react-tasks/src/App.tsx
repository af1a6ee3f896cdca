import { Navigate, Outlet, Route, Routes } from 'react-router';
import { AuthProvider, useAuth } from './hooks/useAuth';
import { LoginPage } from './pages/LoginPage';
import { TasksPage } from './pages/TasksPage';

function SignedIn() {
  const { token, signOut } = useAuth();
  if (!token) return <Navigate to="/login" replace />;
  return (
    <>
      <header>
        <button onClick={signOut}>Sign out</button>
      </header>
      <Outlet />
    </>
  );
}

export function App() {
  return (
    <AuthProvider>
      <Routes>
        <Route path="/login" element={<LoginPage />} />
        <Route element={<SignedIn />}>
          <Route index element={<TasksPage />} />
        </Route>
      </Routes>
    </AuthProvider>
  );
}
