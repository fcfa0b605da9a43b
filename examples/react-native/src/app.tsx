import { useEffect, useState } from 'react';
import { Alert, Button, ScrollView, StyleSheet, Text, TextInput } from 'react-native';
import { followPrompts, type Prompt } from './prompts';

export function App() {
  const [prompt, setPrompt] = useState<Prompt>({ title: 'Connecting…', buttons: {} });
  const [typed, setTyped] = useState('');

  useEffect(() => {
    function show(next: Prompt) {
      setTyped('');
      setPrompt(next);
    }
    return followPrompts(show, (problem) => Alert.alert(problem));
  }, []);

  return (
    <ScrollView contentContainerStyle={styles.page} keyboardShouldPersistTaps="handled">
      <Text accessibilityRole="header">{prompt.title}</Text>
      {prompt.problem && <Text accessibilityRole="alert">{prompt.problem}</Text>}
      {prompt.field && (
        <TextInput
          accessibilityLabel={prompt.title}
          autoCapitalize="none"
          secureTextEntry={prompt.field === 'secret'}
          style={styles.field}
          value={typed}
          onChangeText={setTyped}
        />
      )}
      {Object.entries(prompt.buttons).map(([label, press]) => (
        <Button key={label} title={label} onPress={() => press(typed)} />
      ))}
    </ScrollView>
  );
}

const styles = StyleSheet.create({
  page: { flexGrow: 1, justifyContent: 'center', gap: 16, padding: 24 },
  field: { borderWidth: 1, borderRadius: 8, padding: 12 },
});
